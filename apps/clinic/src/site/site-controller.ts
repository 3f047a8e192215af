import { Controller, GetMapping, ModelAndView, RequestParam } from '@vernal/web';
import type { ClinicProperties } from '../clinic-properties.js';

@Controller()
export class SiteController {
  constructor(private readonly properties: ClinicProperties) {}

  @GetMapping('/')
  home(): string {
    return 'home';
  }

  @GetMapping('/login')
  login(@RequestParam() error?: string, @RequestParam() logout?: string): ModelAndView {
    const { demoLogins } = this.properties;
    return new ModelAndView('login', { demoLogins, failed: error !== undefined, loggedOut: logout !== undefined });
  }
}
