import { Configuration } from '@vernal/core';
import { EnableAspects } from './aspect/enable-aspects.js';
import { EnableCaching } from './cache/enable-caching.js';
import { EnableRetry } from './retry/enable-retry.js';

/** What Boot applies when this package is among an application's dependencies. */
@Configuration()
@EnableAspects()
@EnableCaching()
@EnableRetry()
export default class AopAutoConfiguration {}
