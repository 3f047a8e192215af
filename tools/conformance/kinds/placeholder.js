import { MapPropertySource, StandardEnvironment } from '@vernal/context';

export default () => ({
  run({ input }) {
    const environment = new StandardEnvironment();
    environment.propertySources.remove('systemEnvironment');
    environment.propertySources.addFirst(new MapPropertySource('case', input.properties));
    return input.ignoreUnresolvable
      ? environment.resolvePlaceholders(input.text)
      : environment.resolveRequiredPlaceholders(input.text);
  },
});
