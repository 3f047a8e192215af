/** Stored passwords that every later version must still read. Each is of the password `password`. */
export const STORED_HASHES = {
  /** The example in Spring Security's reference manual. */
  springBcrypt: '{bcrypt}$2a$10$dXJ3SW6G7P50lGmMkkmwe.20cQQubK3.HZWzG3YB1tlRy.fqvM/BG',
  argon2: '{argon2}$argon2id$v=19$m=19456,t=2,p=1$HuUVxnil9sSgZEHXDk9QqA$RAx1JMhM6uFGdjzOUDxQkYeU5Xf1Hbw29XVNQIs+ivs',
  weakArgon2:
    '{argon2}$argon2id$v=19$m=4096,t=1,p=1$4QLZUFYvDhY3NdZbmYLcRg$BkU+x+ieTEPNk/JvI53El7GyItpyHd1Tjdn71wli3KI',
};
