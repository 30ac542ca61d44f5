// The HTML around the page's four parts. The build uses it to write the file, and the page uses it
// to put its own bytes together again for a kit, which it could not fetch.

export interface Parts {
  policy: string;
  specification: string;
  style: string;
  script: string;
}

export function assemble({ policy, specification, style, script }: Parts): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="regrow">
<meta id="policy" http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta name="google" content="notranslate">
<link rel="icon" href="data:,">
<title>regrow</title>
<script id="specification" type="text/plain">${specification}</script>
<style id="style">${style}</style>
</head>
<body>
<noscript>
<p>This page needs JavaScript. It sends nothing anywhere. Opened in a text editor, it starts with the specification of the shares' format.</p>
<p lang="es">Esta página necesita JavaScript. No envía nada a ningún sitio.</p>
<p lang="de">Diese Seite braucht JavaScript. Sie sendet nichts.</p>
</noscript>
<script id="script">${script}</script>
</body>
</html>
`;
}
