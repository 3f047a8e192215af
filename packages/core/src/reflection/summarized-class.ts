import type { Class, ClassDescription, ObjectType, TypeDescription } from '../types/description.js';

/** A class's description, read from its summary. The whole one is compiled only when something else is asked for. */
export class SummarizedClass implements ClassDescription {
  readonly version: 1;
  readonly type: ObjectType;
  readonly file: string;
  readonly line: number;
  readonly abstract: ClassDescription['abstract'];
  readonly parameters: ClassDescription['parameters'];
  readonly constructorLine: number | undefined;
  readonly privateFields: readonly string[] | undefined;
  readonly #class: Class;
  readonly #describe: (type: Class) => ClassDescription;
  #whole: ClassDescription | undefined;

  constructor(type: Class, summary: ClassDescription, describe: (type: Class) => ClassDescription) {
    this.version = summary.version;
    this.type = summary.type;
    this.file = summary.file;
    this.line = summary.line;
    this.abstract = summary.abstract;
    this.parameters = summary.parameters;
    this.constructorLine = summary.constructorLine;
    this.privateFields = summary.privateFields;
    this.#class = type;
    this.#describe = describe;
    restoreLoaders(summary.type, () => this.#read().type);
    (summary.type as Loadable).load = () => type;
    summary.parameters?.forEach((parameter, at) =>
      restoreLoaders(parameter.type, () => this.#read().parameters![at]!.type),
    );
  }

  get url(): string | undefined {
    return this.#read().url;
  }

  get fields(): ClassDescription['fields'] {
    return this.#read().fields;
  }

  get methods(): ClassDescription['methods'] {
    return this.#read().methods;
  }

  get siblings(): ClassDescription['siblings'] {
    return this.#read().siblings;
  }

  #read(): ClassDescription {
    return (this.#whole ??= this.#describe(this.#class));
  }
}

interface Loadable {
  load?: ObjectType['load'] | 'sync' | 'async';
}

/** `twin` gives the same type in the whole description, which has the real function. */
function restoreLoaders(type: TypeDescription, twin: () => TypeDescription): void {
  if (type.kind === 'array') return restoreLoaders(type.element, () => (twin() as typeof type).element);
  if (type.kind !== 'object-type') return;
  const whole = twin as () => Required<ObjectType>;
  const loadable: Loadable = type;
  if (loadable.load === 'sync') loadable.load = () => whole().load();
  else if (loadable.load === 'async') loadable.load = async () => whole().load();
  type.args?.forEach((argument, at) => restoreLoaders(argument, () => whole().args[at]!));
  type.supertypes?.forEach((supertype, at) => restoreLoaders(supertype, () => whole().supertypes[at]!));
}
