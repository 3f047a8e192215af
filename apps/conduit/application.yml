vernal:
  application:
    name: conduit
  security:
    jwt:
      # A new key at each start. Set VERNAL_SECURITY_JWT_SECRET for logins that outlive a restart or span processes.
      secret: ${random.value}${random.value}
      expires-in: 7d
