import { Vernal } from '@vernal/boot';
import { ClinicApplication } from './clinic-application.js';

await Vernal.run(ClinicApplication, process.argv.slice(2));
