import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto';
import { globalAgent } from 'node:https';
import { afterAll, afterEach, expect, it } from '@jest/globals';
import { startFileServer } from '../support/file-server.js';
import { sampleIn, totalsOf, useServers } from './http-support.js';
import { expectRows, failureOf, rowsOf, useWorkspace } from './support.js';

const { bytes, totals } = await sampleIn(await useWorkspace());
const serve = useServers();

const hex = (text: string): Buffer => Buffer.from(text, 'hex');

/** A tag, a length and the contents, for up to 255 bytes. */
function der(tag: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.of(tag, ...(body.length < 128 ? [] : [0x81]), body.length), body]);
}

/** A new key, and a certificate for 127.0.0.1 that it has signed itself. */
function selfSigned(): { key: string; cert: string } {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const sequence = (...parts: Buffer[]): Buffer => der(0x30, ...parts);
  const [version3, serial] = [hex('a003020102'), hex('020101')];
  const [ed25519, commonName, altNames] = ['06032b6570', '0603550403', '0603551d11'].map(hex);
  const name = sequence(der(0x31, sequence(commonName, der(0x0c, Buffer.from('test')))));
  const validity = ['000101000000Z', '491231000000Z'].map((time) => der(0x17, Buffer.from(time)));
  const address = der(0x04, sequence(der(0x87, Buffer.of(127, 0, 0, 1))));
  const facts = sequence(
    ...[version3, serial, sequence(ed25519), name, sequence(...validity), name],
    publicKey.export({ type: 'spki', format: 'der' }),
    der(0xa3, sequence(sequence(altNames, address))),
  );
  const signature = der(0x03, Buffer.of(0), sign(null, facts, privateKey));
  return {
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }) as string,
    cert: new X509Certificate(sequence(facts, sequence(ed25519), signature)).toString(),
  };
}

const identity = selfSigned();
const secure = await startFileServer(identity);
const url = secure.put('a', bytes);
const trust = (): void => void (globalAgent.options.ca = identity.cert);
afterEach(() => {
  delete globalAgent.options.ca;
  secure.calls.length = 0;
});
afterAll(() => secure.close());

it('reads over TLS', async () => {
  trust();
  expect(url).toMatch(/^https:/);
  expectRows(await rowsOf(totalsOf(url)), totals);
});

it('sends nothing to a server whose certificate is not trusted', async () => {
  const error = await failureOf(totalsOf(url));
  expect(error.code).toBe('NETWORK_FAILED');
  expect(error.message).toMatch(/no secure connection .*SELF_SIGNED_CERT\)\.$/);
  expect(secure.calls).toEqual([]);
});

it('follows a redirect from http to https', async () => {
  trust();
  const plain = await serve(() => ({ status: 301, headers: { location: url } }));
  expectRows(await rowsOf(totalsOf(`${plain.origin}/a`)), totals);
  expect(plain.calls).toHaveLength(1);
});
