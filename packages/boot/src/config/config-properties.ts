import { ConfigurationProperties } from '../properties/configuration-properties.js';

/** Which files are read. */
@ConfigurationProperties('vernal.config')
export class ConfigProperties {
  /** The name of the configuration files, without an extension. It is read from arguments and the environment only. */
  name = 'application';
  /** The files and folders to read, the last winning. It is read from arguments and the environment only. */
  location: string[] = ['optional:./', 'optional:./config/'];
  /** Files and folders to read on top of the usual ones. It is read from arguments and the environment only. */
  additionalLocation: string[] = [];
  /** Further files, which override the one that imports them. `optional:` and `configtree:` may come before a path. */
  import: string[] = [];
  activate: {
    /** Profile expressions, of which one must hold for this document to be used. */
    onProfile?: string[];
  } = {};
}

/** Which profiles are active. */
@ConfigurationProperties('vernal.profiles')
export class ProfileProperties {
  /** The active profiles. A later one's file overrides an earlier one's. */
  active: string[] = [];
  /** The profiles that count as active when none is. */
  default: string[] = ['default'];
  /** Profiles that are active in addition. Those of every source are added together. */
  include: string[] = [];
  /** For a profile, the others that come with it. */
  group: Record<string, string[]> = {};
}
