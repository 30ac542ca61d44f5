// The holders who use the command, each test in a folder of its own.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const ROOT = resolve("../..");
export const PAGE = process.env.PAGE ?? join(ROOT, "crates/regrow-cli/assets/regrow.html");
const REGROW = process.env.REGROW ?? join(ROOT, "target/debug/regrow");

const base = mkdtempSync(join(tmpdir(), "regrow-page-"));
process.on("exit", () => {
  rmSync(base, { recursive: true, force: true });
});

export function scratch(): string {
  return mkdtempSync(join(base, "test-"));
}

/** A file's text form, without what stands before it. */
export function block(text: Buffer): string {
  const start = text.indexOf("-----BEGIN");
  assert.ok(start >= 0);
  return text.subarray(start).toString();
}

export const SECRET = "correct horse battery staple\n";

export class Folder {
  readonly root = scratch();

  /** With a 3-of-5 set in `s`, as text unless `flags` say otherwise. */
  static withShares(flags = "--armor"): Folder {
    const folder = new Folder();
    folder.write("secret", SECRET);
    folder.run(
      `split secret -k 3 -n 5 --holders Ana,Ben,Cai,Dee,Eli -o s ${flags}`,
      "--label",
      "Family vault",
    );
    return folder;
  }

  path(name: string): string {
    return resolve(this.root, name);
  }

  /** The text share of `seat` in the set of `withShares`. */
  share(seat: number): string {
    return this.path(`s/share-${seat}-${["Ana", "Ben", "Cai", "Dee", "Eli"][seat - 1] ?? ""}.txt`);
  }

  write(name: string, content: string | Uint8Array): string {
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  read(name: string): Buffer {
    return readFileSync(this.path(name));
  }

  /** Runs the command, which must succeed, and returns all that it said. Only `words` is split. */
  run(words: string, ...more: string[]): string {
    return this.tool(REGROW, ...words.split(" ").filter(Boolean), ...more);
  }

  tool(program: string, ...args: string[]): string {
    const { status, stdout, stderr, error } = spawnSync(program, args, {
      cwd: this.root,
      encoding: "utf8",
    });
    assert.equal(status, 0, `${program} ${args.join(" ")}: ${error?.message ?? stderr}`);
    return stdout + stderr;
  }

  setId(share: string): string {
    return (JSON.parse(this.run("inspect --json", share)) as { set: string }).set;
  }

  secretId(share: string): string {
    const { secret_id } = JSON.parse(this.run("inspect --json", share)) as { secret_id: string };
    assert.match(secret_id, /^[0-9a-f-]{32,}$/);
    return secret_id;
  }

  /** The check words that the command shows for a request. */
  words(file: string): string[] {
    const { words } = JSON.parse(this.run("inspect --json", file)) as { words: string | string[] };
    return typeof words === "string" ? words.split(" ") : words;
  }
}
