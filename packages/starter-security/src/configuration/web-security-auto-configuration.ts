import { AutoConfiguration, ConditionalOnBean } from '@vernal/boot';
import { Import } from '@vernal/core';
import { SecurityAutoConfiguration } from './security-auto-configuration.js';

/** Guards a web application. With no chain of its own, every URL needs a login. */
@AutoConfiguration({ after: [SecurityAutoConfiguration, 'WebAutoConfiguration'] })
// Wherever there is a dispatcher, and not only a port: it may be mounted in another server.
@ConditionalOnBean('vernal.web.mvc')
// Loaded on demand, since an application with no web server does not install @vernal/web.
@Import({ selectImports: async () => [(await import('./web-defaults.js')).WebSecurityDefaults] })
export class WebSecurityAutoConfiguration {}
