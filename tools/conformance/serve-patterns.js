import { get } from 'node:http';
import { json } from 'node:stream/consumers';
import { AnnotationConfigApplicationContext } from '@vernal/context';
import { currentExchange, Dispatcher, EnableWebMvc, GetMapping, RestController, WebServer } from '@vernal/web';

/** Maps each pattern to a handler of its own and requests the path. Gives the pattern and variables, or null for a 404. */
export async function requestPath(patterns, path) {
  class Handlers {}
  patterns.forEach((pattern, index) => {
    const descriptor = { value: () => ({ pattern, variables: currentExchange().pathVariables }) };
    Object.defineProperty(Handlers.prototype, `handler${index}`, descriptor);
    GetMapping(pattern)(Handlers.prototype, `handler${index}`, descriptor);
  });
  RestController()(Handlers);
  EnableWebMvc()(Handlers);

  const context = new AnnotationConfigApplicationContext(Handlers);
  await context.refresh();
  const server = new WebServer(context.getBean(Dispatcher), { port: 0, address: '127.0.0.1' });
  await server.start();
  try {
    const target = {
      host: '127.0.0.1',
      port: server.port,
      path: path.replace(/[^\x21-\x7e]+|[?#]/g, encodeURIComponent),
    };
    const response = await new Promise((resolve, reject) =>
      get({ ...target, agent: false }, resolve).on('error', reject),
    );
    const body = await json(response);
    if (response.statusCode !== 200 && response.statusCode !== 404) throw new Error(JSON.stringify(body));
    return response.statusCode === 200 ? body : null;
  } finally {
    await server.stop();
    await context.close();
  }
}
