import { expect, test } from '@jest/globals';
import { startApplication } from '@vernal/boot/internal';
import { Dispatcher } from '@vernal/web';
import request from 'supertest';
import { WebAutoConfiguration } from './index.js';
import { OpenApiAutoConfiguration, OpenApiPropertiesAutoConfiguration } from './open-api-auto-configuration.js';

async function get(path: string, properties: Record<string, string>): Promise<request.Response> {
  const context = await startApplication(
    [WebAutoConfiguration, OpenApiAutoConfiguration, OpenApiPropertiesAutoConfiguration],
    {
      properties: { 'vernal.main.web-application-type': 'none', ...properties },
      logWriter: () => undefined,
    },
  );
  try {
    return await request(context.getBean(Dispatcher).listener).get(path);
  } finally {
    await context.close();
  }
}

test('the OpenAPI document is off by default', async () => {
  expect((await get('/v3/api-docs', {})).status).toBe(404);
});

test('properties switch it on, move it and name it', async () => {
  const { body } = await get('/api.json', {
    'vernal.openapi.enabled': 'true',
    'vernal.openapi.path': '/api.json',
    'vernal.openapi.version': '1.10',
    'vernal.application.name': 'Clinic',
  });
  expect(body).toMatchObject({ openapi: '3.1.0', info: { title: 'Clinic', version: '1.10' } });
});
