// A second implementation of age, for the test that nobody is locked in.
//
//   other-age.ts FOLDER encrypt|decrypt KEY_FILE INPUT OUTPUT

import { Decrypter, Encrypter } from "age-encryption";
import { readFileSync, writeFileSync } from "node:fs";

const [folder = "", verb, keyFile = "", input = "", output = ""] = process.argv.slice(2);
process.chdir(folder);
const key = readFileSync(keyFile, "utf8").trim().split("\n").pop() ?? "";

async function convert(bytes: Uint8Array): Promise<Uint8Array> {
  if (verb === "encrypt") {
    const encrypter = new Encrypter();
    encrypter.addRecipient(key);
    return encrypter.encrypt(bytes);
  }
  const decrypter = new Decrypter();
  decrypter.addIdentity(key);
  return decrypter.decrypt(bytes);
}

writeFileSync(output, await convert(readFileSync(input)));
