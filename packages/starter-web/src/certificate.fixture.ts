import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto';

function der(tag: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.from(body.length < 128 ? [tag, body.length] : [tag, 0x81, body.length]), body]);
}

/** A new self-signed certificate for `localhost`, so that no private key need be kept in the repository. */
export function createCertificate(): { certificate: string; key: string } {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const ed25519 = Buffer.from('300506032b6570', 'hex');
  const name = der(0x30, der(0x31, der(0x30, Buffer.from('0603550403', 'hex'), der(0x0c, Buffer.from('localhost')))));
  const validity = der(0x30, der(0x17, Buffer.from('200101000000Z')), der(0x18, Buffer.from('99991231235959Z')));
  const signed = der(
    0x30,
    der(0x02, Buffer.from([1])),
    ed25519,
    name,
    validity,
    name,
    publicKey.export({ type: 'spki', format: 'der' }),
  );
  const whole = der(0x30, signed, ed25519, der(0x03, Buffer.from([0]), sign(null, signed, privateKey)));
  return {
    certificate: new X509Certificate(whole).toString(),
    key: String(privateKey.export({ type: 'pkcs8', format: 'pem' })),
  };
}
