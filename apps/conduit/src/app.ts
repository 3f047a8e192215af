import { BootApplication } from '@vernal/boot';

@BootApplication()
export class Conduit {}
