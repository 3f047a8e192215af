import Fastify from 'fastify';

const items = { find: (id) => ({ id, name: 'Item ' + id }) };
const app = Fastify();
for (let index = 0; index < 100; index++) {
  app.get(`/r${index}/:id`, (request, reply) => {
    const id = Number(request.params.id);
    if (Number.isNaN(id)) reply.code(400).send({ error: 'id must be a number' });
    else reply.send(items.find(id));
  });
}
await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT) });
