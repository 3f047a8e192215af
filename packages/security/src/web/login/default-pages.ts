import { createHash } from 'node:crypto';
import type { WebExchange } from '@vernal/web';
import type { Chain, FormLogin } from '../chain/security-filter-chain.js';
import { issueCsrfToken } from '../csrf/csrf-token.js';

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 20rem; margin: 15vh auto; padding: 0 1rem; }
label, input, button { display: block; width: 100%; box-sizing: border-box; font: inherit; }
input, button { margin: .25rem 0 1rem; padding: .5rem .75rem; border: 1px solid #888; border-radius: .375rem; }
button { border: 0; background: #1d6b43; color: #fff; cursor: pointer; }
p { padding: .5rem .75rem; border-left: .25rem solid #1d6b43; background: #8882; }
p[role=alert] { border-color: #c62828; }
`;

const STYLE_HASH = createHash('sha256').update(STYLE).digest('base64');
const POLICY = `default-src 'none'; style-src 'sha256-${STYLE_HASH}'; frame-ancestors 'none'; base-uri 'none'`;

export function sendLoginPage(exchange: WebExchange, chain: Chain, form: FormLogin): void {
  const { query } = exchange;
  const notice = query.has('error')
    ? '<p role="alert">The username or password is wrong, or the account cannot be used.</p>'
    : query.has('logout')
      ? '<p role="status">You have been signed out.</p>'
      : '';
  const fields = `${notice}
<label for="username">Username</label>
<input id="username" name="${escape(form.usernameParameter)}" autocomplete="username" autocapitalize="none" required autofocus>
<label for="password">Password</label>
<input id="password" name="${escape(form.passwordParameter)}" type="password" autocomplete="current-password" required>`;
  sendForm(exchange, chain, { title: 'Sign in', action: form.loginProcessingUrl, fields });
}

export function sendLogoutPage(exchange: WebExchange, chain: Chain, logoutUrl: string): void {
  sendForm(exchange, chain, { title: 'Sign out', action: logoutUrl, fields: '' });
}

function sendForm(exchange: WebExchange, chain: Chain, page: { title: string; action: string; fields: string }): void {
  const csrf = chain.csrf && issueCsrfToken(exchange);
  exchange.response.setHeader('Content-Security-Policy', POLICY).setHeader('Content-Type', 'text/html; charset=utf-8')
    .end(`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${page.title}</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<h1>${page.title}</h1>
<form method="post" action="${escape(exchange.contextPath + page.action)}">${page.fields}
${csrf ? `<input type="hidden" name="${csrf.parameterName}" value="${csrf.token}">` : ''}
<button type="submit">${page.title}</button>
</form>
</main>
</body>
</html>
`);
}

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
