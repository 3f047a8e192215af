import { BootApplication } from '@vernal/boot';

@BootApplication()
export class App {}
