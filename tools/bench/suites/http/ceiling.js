// The least that an Express app can do with an execution context for each request: a radix tree, no replacement of
// prototypes, no checking of arguments and no ETag.
import { AsyncLocalStorage } from 'node:async_hooks';
import { createServer, IncomingMessage, ServerResponse } from 'node:http';
import express from 'express';
import createRouter from 'find-my-way';

const items = { find: (id) => ({ id, name: 'Item ' + id }) };
const router = createRouter();
for (let index = 0; index < 100; index++) {
  router.on('GET', `/r${index}/:id`, (_request, response, { id }) => {
    const body = JSON.stringify(items.find(Number(id)));
    response.setHeader('Content-Type', 'application/json; charset=utf-8');
    response.end(body);
  });
}

const storage = new AsyncLocalStorage();
const app = express().disable('x-powered-by');
app.use((request, response) => storage.run({ request }, () => router.lookup(request, response)));

class Request extends IncomingMessage {}
class Response extends ServerResponse {}
app.request = Object.setPrototypeOf(Request.prototype, app.request);
app.response = Object.setPrototypeOf(Response.prototype, app.response);
createServer({ IncomingMessage: Request, ServerResponse: Response }, app).listen(Number(process.env.PORT), '127.0.0.1');
