import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe"];
const outside = [
  "fetch",
  "XMLHttpRequest",
  "WebSocket",
  "RTCPeerConnection",
  "localStorage",
  "sessionStorage",
  "indexedDB",
  "caches",
  "crypto",
];

export default defineConfig(
  js.configs.recommended,
  ts.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-floating-promises": [
        "error",
        {
          allowForKnownSafeCalls: [
            { from: "package", package: "node:test", name: ["test", "describe"] },
          ],
        },
      ],
    },
  },
  {
    // Users' text stays text. The page has no network, no storage and no cryptography of its own.
    files: ["page/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...markup.map((property) => ({ property })),
        { object: "document", property: "cookie" },
      ],
      "no-restricted-globals": ["error", ...outside],
    },
  },
  {
    // The way into a flow is through the router, which only main.ts fills.
    files: ["page/*/**", "page/desk.ts"],
    rules: { "no-restricted-imports": ["error", { patterns: ["**/flows/*"] }] },
  },
  {
    files: ["page/flows/*.ts"],
    rules: { "no-restricted-imports": ["error", { patterns: ["./*"] }] },
  },
  {
    files: ["page/flows/*/*.ts"],
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex: "^\\.\\./[^.]" }] }] },
  },
  { ignores: ["page/engine/steps.ts"] },
);
