import { EventEmitter } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, afterEach, describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import {
  AnnotationConfigApplicationContext,
  Bean,
  ClassPathXmlApplicationContext,
  Configuration,
  ImportResource,
  runInThread,
  typeOf,
  VernalError,
} from '../index.js';
import { recordingLogger } from '../background/recording-logger.fixture.js';
import { BeanFolder, beans } from './bean-files.fixture.js';
import {
  Archive,
  Book,
  type Counter,
  Courier,
  Desk,
  events,
  InkPrinter,
  LaserPrinter,
  Library,
  Office,
  type Printer,
} from './model.fixture.js';

const warnings: string[] = [];
const folder = new BeanFolder();
const contexts: { close(): Promise<void> }[] = [];

async function refreshed<T extends { refresh(): Promise<unknown>; close(): Promise<void> }>(context: T): Promise<T> {
  await context.refresh();
  contexts.push(context);
  return context;
}

const contextOf = (file: string | Uint8Array) =>
  new ClassPathXmlApplicationContext(folder.write('beans.xml', file), { logger: recordingLogger(warnings) });
const start = (content: string, attributes?: string) => refreshed(contextOf(beans(content, attributes)));
const library = async (content: string, others = '') =>
  (await start(`<bean class="model.Library">${content}</bean>${others}`)).getBean(Library);

function rootCause(error: unknown): Error {
  const { cause } = error as Error;
  return cause === undefined ? (error as Error) : rootCause(cause);
}

async function failureOf(action: () => unknown): Promise<Error> {
  try {
    await action();
  } catch (error) {
    return error as Error;
  }
  throw new Error('It should have failed.');
}

afterEach(async () => {
  for (const context of contexts.splice(0).reverse()) await context.close();
  events.length = warnings.length = 0;
});
afterAll(() => folder.remove());

describe('values', () => {
  it('converts text to the declared type, and keeps the spaces of a string', async () => {
    expect(
      await library(`<property name="name"><value> A &amp; <![CDATA[<B>]]></value></property>
        <property name="openingHour" value="8 "/><property name="open" value="TRUE"/>`),
    ).toMatchObject({ name: ' A & <B>', openingHour: 8, open: true });
  });

  it('matches arguments by position, index, name and type, and in the c: form', async () => {
    const context = await start(`
      <bean class="model.Book"><constructor-arg value="Emma"/><constructor-arg value="400"/></bean>
      <bean class="model.Book"><constructor-arg index="1" value="400"/><constructor-arg name="title" value="Emma"/></bean>
      <bean class="model.Book"><constructor-arg type="number" value="400"/><constructor-arg type="string" value="Emma"/></bean>
      <bean class="model.Book" c:_1="400" c:title="Emma"/>`);
    expect([...context.getBeansOfType(Book).values()]).toEqual(Array(4).fill(new Book('Emma', 400)));
  });

  it('reads text for a record as properties, and takes a name with a capital', async () => {
    expect(
      await library(`<property name="OpeningHour" value="8"/><property name="settings"><value>
        door = east
        hatch: roof
      </value></property>`),
    ).toMatchObject({ openingHour: 8, settings: { door: 'east', hatch: 'roof' } });
  });

  it('sets an element of an array, a map or a record by its index', async () => {
    const filled = `<property name="floors" value="1,2"/><property name="fines"><map/></property>
      <property name="settings"><props/></property><property name="anything"><list><bean class="model.Library"/></list></property>`;
    const set = (...pairs: [string, string][]) =>
      library(filled + pairs.map(([name, value]) => `<property name="${name}" value="${value}"/>`).join(''));
    expect(
      await set(
        ['floors[0]', '7'],
        ['floors[2]', '9'],
        ["fines['a.b']", '0.5'],
        ['settings[door]', 'east'],
        ['anything[0].open', 'true'],
      ),
    ).toMatchObject({
      floors: [7, 2, 9],
      fines: new Map([['a.b', 0.5]]),
      settings: { door: 'east' },
      anything: [{ open: true }],
    });

    await expect(set(['floors[5]', '1'])).rejects.toThrow('[5] is no place in a list of 2');
    await expect(set(['floors[0]', 'top'])).rejects.toThrow('is not a number');
    await expect(set(['books[0]', '1'])).rejects.toThrow("'books' holds no object");
    await expect(set(['settings[__proto__].x', '1'])).rejects.toThrow('may not be a key');
    await expect(set(['floors[0', '1'])).rejects.toThrow("no writable property 'floors[0'");
  });

  it('builds collections of text, references, nulls and inner beans', async () => {
    const built = await library(
      `<property name="name"><null/></property>
       <property name="books"><list><ref local="emma"/><bean class="model.Book" c:_0="Kim" c:_1="3"/></list></property>
       <property name="floors"><array><value>1</value><value>2</value></array></property>
       <property name="genres"><set><value>verse</value><idref bean="emma"/><value>verse</value></set></property>
       <property name="fines"><map><entry key="day" value="0.5"/><entry><key><value>week</value></key><value>3</value></entry></map></property>
       <property name="settings"><props><prop key="door"> east </prop></props></property>
       <property name="anything"><list value-type="number"><value>1</value><value type="boolean">true</value></list></property>`,
      '<bean id="emma" class="model.Book" c:_0="Emma" c:_1="400"/>',
    );
    expect({ ...built }).toMatchObject({
      name: null,
      books: [new Book('Emma', 400), new Book('Kim', 3)],
      floors: [1, 2],
      genres: new Set(['verse', 'emma']),
      fines: new Map(Object.entries({ day: 0.5, week: 3 })),
      settings: { door: 'east' },
      anything: [1, true],
    });
  });

  it('makes beans of collections, constants and paths with util:', async () => {
    folder.write('doors.properties', 'door=west\nhatch=roof');
    const context = await start(`
      <util:list id="floors"><value>3</value></util:list>
      <util:set id="genres"><value>verse</value></util:set>
      <util:map id="fines" value-type="number"><entry key="day" value="2"/></util:map>
      <util:properties id="settings" location="doors.properties"><prop key="door">east</prop><prop key="gate">#{'north'}</prop></util:properties>
      <util:constant id="pages" static-field="model.InkPrinter.MAX_PAGES"/>
      <util:property-path id="hour" path="main-library.openingHour"/>
      <bean id="main-library" class="model.Library" p:floors-ref="floors" p:genres-ref="genres" p:settings-ref="settings">
        <property name="openingHour"><util:constant static-field="model.OPENING_HOUR"/></property>
      </bean>`);
    expect({ ...context.getBean(Library) }).toMatchObject({
      floors: [3],
      genres: new Set(['verse']),
      settings: { door: 'west', gate: 'north', hatch: 'roof' },
    });
    expect(context.getBean('fines')).toEqual(new Map([['day', 2]]));
    expect([context.getBean('pages'), context.getBean('hour')]).toEqual([250, 9]);
  });

  it('resolves placeholders in values, classes and references, wherever the files are named', async () => {
    folder.write('a.properties', 'town=Bern\nkind=Ink\nhour=7');
    folder.write('b.properties', 'town=Thun');
    const context = await start(`
      <bean class="model.Library" p:name="\${town} \${wing:east}" p:opening-hour="#{\${hour} + 1}" p:printer-ref="\${kind}"/>
      <bean id="Ink" class="model.\${kind}Printer"/>
      <context:property-placeholder location="a.properties, b.properties, none.properties" ignore-resource-not-found="true"/>`);
    expect(context.getBean(Library)).toMatchObject({ name: 'Thun east', openingHour: 8, printer: new InkPrinter() });
  });

  it('leaves a placeholder that has no value only when told to', async () => {
    const name = '<property name="name" value="${nowhere}"/>';
    await expect(library(name, '<context:property-placeholder/>')).rejects.toThrow(/nowhere/);
    expect((await library(name, '<context:property-placeholder ignore-unresolvable="true"/>')).name).toBe('${nowhere}');
  });
});

describe('names, parents and factories', () => {
  it('knows a bean by its aliases, and numbers those that have no name', async () => {
    const context = await start(`
      <alias name="b" alias="d"/><bean name="a, b; c" class="model.LaserPrinter"/>
      <bean class="model.InkPrinter" p:colour="red"/><bean class="model.InkPrinter" p:colour="blue"/>`);
    expect(new Set(['a', 'b', 'c', 'd'].map((name) => context.getBean(name))).size).toBe(1);
    expect(context.getBean<Printer>('model.InkPrinter').print()).toBe('red ink');
    expect(context.getBean<Printer>('model.InkPrinter#1').print()).toBe('blue ink');
  });

  it('inherits from a parent that is defined later, and merges collections on request', async () => {
    const context = await start(`
      <bean id="branch" parent="base" p:name="Branch">
        <property name="floors"><list merge="true"><value>2</value></list></property>
        <property name="genres"><set><value>prose</value></set></property>
      </bean>
      <bean id="base" parent="root" class="model.Library" abstract="true" p:name="Base">
        <property name="floors"><list><value>1</value></list></property>
        <property name="genres"><set><value>verse</value></set></property>
      </bean>
      <bean id="root" abstract="true" p:open="true"/>`);
    expect({ ...context.getBean(Library) }).toMatchObject({
      name: 'Branch',
      open: true,
      floors: [1, 2],
      genres: new Set(['prose']),
    });
    expect(rootCause(await failureOf(() => context.getBean('base'))).name).toBe('BeanIsAbstractError');
  });

  it('reaches a parent context for a reference and for a template', async () => {
    const parent = await start(`<bean id="printer" class="model.LaserPrinter"/>
      <bean id="library" class="model.Library" abstract="true" p:name="Central"/>`);
    const file = beans(`<bean id="printer" class="model.InkPrinter"/>
      <bean id="library" parent="library"><property name="printer"><ref parent="printer"/></property></bean>`);
    const child = await refreshed(new ClassPathXmlApplicationContext(folder.write('child.xml', file), { parent }));
    expect(child.getBean(Library).name).toBe('Central');
    expect(child.getBean(Library).printer).toBe(parent.getBean('printer'));
  });

  it('calls static and instance factory methods, and awaits them', async () => {
    const context = await start(`<bean id="red" class="model.InkPrinter" factory-method="create" c:_0="red"/>
      <bean id="blue" factory-bean="shop" factory-method="sell" c:colour="blue"/><bean id="shop" class="model.PrinterShop"/>`);
    const printers = context.getBeansOfType(typeOf<Printer>());
    expect([...printers.values()].map((printer) => printer.print())).toEqual(['red ink', 'blue ink']);
  });

  it('replaces a lookup method', async () => {
    const context = await start(`<bean id="printer" class="model.InkPrinter" scope="prototype"/>
      <bean id="counter" class="model.Counter"><lookup-method name="newPrinter" bean="printer"/></bean>`);
    const counter = context.getBean<Counter>('counter');
    expect(counter.newPrinter()).toBeInstanceOf(InkPrinter);
    expect(counter.newPrinter()).not.toBe(counter.newPrinter());
  });

  it('loads classes from folders, paths, packages and Node itself', async () => {
    folder.write('deep/shelf/index.mjs', 'export class Shelf { constructor(options) { this.options = options; } }');
    folder.write('node_modules/lamps/package.json', '{ "type": "module", "exports": { "import": "./lamp.js" } }');
    folder.write('node_modules/lamps/lamp.js', 'export class Lamp { lit = true; }');
    const context = await start(`
      <bean id="shelf" class="deep.shelf.Shelf"><constructor-arg><props><prop key="wood">oak</prop></props></constructor-arg></bean>
      <bean id="path" class="./model.js#InkPrinter"/><bean id="lamp" class="lamps#Lamp"/>
      <bean id="emitter" class="node:events#EventEmitter"/>`);
    expect(context.getBean('shelf')).toMatchObject({ options: { wood: 'oak' } });
    expect(context.getBean('path')).toBeInstanceOf(InkPrinter);
    expect(context.getBean('lamp')).toMatchObject({ lit: true });
    expect(context.getBean('emitter')).toBeInstanceOf(EventEmitter);
  });
});

describe('lifecycle and autowiring', () => {
  it('applies the defaults of <beans>, which a bean or a nested <beans> may override', async () => {
    const context = await start(
      `<bean class="model.Clerk" c:_0="Ann" depends-on="bo"/><bean id="bo" class="model.Clerk" c:_0="Bo" init-method="wave"/>
       <bean class="model.Clerk" c:_0="Cy" init-method="" destroy-method=""/><bean class="model.Library"/>
       <beans default-lazy-init="true"><bean id="di" class="model.Clerk" c:_0="Di"/></beans>`,
      'default-init-method="arrive" default-destroy-method="leave"',
    );
    expect(events.splice(0)).toEqual(['Bo waves', 'Ann arrives']);
    context.getBean('di');
    await context.close();
    expect(events).toEqual(['Di arrives', 'Di leaves', 'Ann leaves', 'Bo leaves']);
  });

  it('destroys an inner bean with its owner, unless it is a prototype', async () => {
    const clerk = (name: string, scope: string) =>
      `<bean class="model.Clerk" c:_0="${name}" scope="${scope}" destroy-method="leave"/>`;
    const inner = `<property name="anything"><list>${clerk('Ann', 'thread')}${clerk('Bo', 'prototype')}</list></property>`;
    await (await start(`<bean class="model.Library">${inner}</bean>`)).close();
    expect(events).toEqual(['Ann leaves']);
  });

  it('wires a list by name, and no constructor unless asked to', async () => {
    const context = await start(
      '<bean class="model.Library" autowire="byName"/><util:list id="floors"><value>1</value></util:list>',
    );
    expect(context.getBean(Library).floors).toEqual([1]);
    const error = await failureOf(() => start('<bean class="model.Office"/><bean class="model.InkPrinter"/>'));
    expect(rootCause(error).name).toBe('BeanInstantiationError');
  });

  it('gives a scoped bean to a singleton through a proxy', async () => {
    const context = await start(`<bean class="model.Office" c:printer-ref="printer"/>
      <bean id="printer" class="model.InkPrinter" scope="thread"><aop:scoped-proxy/></bean>`);
    const { printer } = context.getBean(Office);
    expect(runInThread(() => printer.print())).toBe('black ink');
    expect(() => printer.print()).toThrow(/thread/);
  });

  it.each([
    ['no', undefined],
    ['byName', 'black ink'],
    ['byType', 'laser'],
    ['autodetect', 'laser'],
  ])('wires properties under default-autowire="%s"', async (mode, expected) => {
    const context = await start(
      '<bean class="model.Library"/><bean id="printer" class="model.InkPrinter"/><bean class="model.LaserPrinter" primary="true"/>',
      `default-autowire="${mode}"`,
    );
    expect(context.getBean(Library).printer?.print()).toBe(expected);
  });

  it.each(['constructor', 'autodetect'])('wires parameters under autowire="%s", from the candidates', async (mode) => {
    const context = await start(
      `<bean class="model.Office" autowire="${mode}"/><bean id="spare" class="model.InkPrinter"/>
       <bean id="oldPrinter" class="model.InkPrinter" autowire-candidate="false"/><bean id="newPrinter" class="model.LaserPrinter"/>`,
      'default-autowire-candidates="*Printer, other*"',
    );
    expect(context.getBean(Office).printer).toBeInstanceOf(LaserPrinter);
  });
});

describe('beside annotations', () => {
  const printers = '<bean id="ink" class="model.InkPrinter"/><bean class="model.LaserPrinter" primary="true"/>';

  it('injects annotated fields only with annotation-config, and lets a property win', async () => {
    expect((await start(`${printers}<bean class="model.Desk"/>`)).getBean(Desk).printer).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining('<context:annotation-config/>')]);
    const context = await start(`<context:annotation-config/>${printers}<bean class="model.Office"/>
      <bean id="plain" class="model.Desk"/><bean id="chosen" class="model.Desk" p:printer-ref="ink"/>`);
    expect(context.getBean('plain')).toMatchObject({ printer: expect.any(LaserPrinter), drawers: 2 });
    expect(context.getBean<Desk>('chosen').printer).toBeInstanceOf(InkPrinter);
    expect(context.getBean(Office).printer).toBeInstanceOf(LaserPrinter);
  });

  it('labels beans for qualifiers', async () => {
    const context = await start(`<context:annotation-config/><bean class="model.Archive"/>
      <bean class="model.InkPrinter"><qualifier type="model.Rare"/></bean>
      <bean class="model.LaserPrinter"><qualifier value="fast"/></bean>`);
    expect(context.getBean(Archive)).toMatchObject({ fast: expect.any(LaserPrinter), rare: expect.any(InkPrinter) });
  });

  it('scans with filters, and overrides a scanned bean of the same name', async () => {
    const entry = JSON.stringify(fileURLToPath(new URL('../index.ts', import.meta.url)));
    folder.write(
      'shop/parts/parts.mjs',
      `import { Component } from ${entry};
       export class Till {} export class Sign {} export class Bin {} export class Bell {}
       for (const type of [Till, Sign, Bin]) Component()(type);`,
    );
    const context = await start(`<bean id="sign" class="model.InkPrinter"/>
      <context:component-scan base-package="shop.parts">
        <context:include-filter type="assignable" expression="shop.parts.parts.Bell"/>
        <context:exclude-filter type="regex" expression=".*Bin"/>
      </context:component-scan>`);
    expect(['till', 'bell', 'bin'].map((name) => context.containsBean(name))).toEqual([true, true, false]);
    expect(context.getBean('sign')).toBeInstanceOf(InkPrinter);
  });

  it('is imported by a configuration class, and overrides its @Bean method', async () => {
    const file = folder.write('imported.xml', beans('<bean id="printer" class="model.InkPrinter"/>'));
    @Configuration()
    @ImportResource(pathToFileURL(file))
    class Config {
      @Bean() printer(): Printer {
        return new LaserPrinter();
      }
      @Bean() office(printer: Printer): Office {
        return new Office(printer);
      }
    }
    const context = new AnnotationConfigApplicationContext();
    context.register(Config);
    expect((await refreshed(context)).getBean(Office).printer).toBeInstanceOf(InkPrinter);
  });

  it('refuses @Async until the task namespace turns it on', async () => {
    await expect(start('<bean class="model.Courier"/>')).rejects.toThrow(/task:annotation-driven/);
    const context = await start('<task:annotation-driven/><bean class="model.Courier"/>');
    void context.getBean(Courier).deliver();
    expect(events).toEqual([]);
    await context.close();
    expect(events).toEqual(['delivered']);
  });
});

describe('files', () => {
  const ink = (id: string, colour: string) => `<bean id="${id}" class="model.InkPrinter" p:colour="${colour}"/>`;

  it('reads imports and further files, where a later definition wins', async () => {
    folder.write('part-1.xml', beans(ink('a', 'red') + ink('b', 'red')));
    folder.write('part-2.xml', beans(ink('b', 'green') + ink('c', 'green')));
    const first = folder.write('first.xml', beans('<import resource="part-*.xml"/>'));
    const second = pathToFileURL(folder.write('second.xml', beans(ink('c', 'blue'))));
    const context = await refreshed(new ClassPathXmlApplicationContext([first, second]));
    expect([...context.getBeansOfType(InkPrinter).values()].map(({ colour }) => colour)).toEqual([
      'red',
      'green',
      'blue',
    ]);
  });

  it('reads only the active profiles', async () => {
    const context = contextOf(
      beans(`<beans profile="dev test">${ink('a', 'red')}</beans><beans profile="eu &amp; !dev">${ink('b', 'red')}</beans>
        <beans profile="prod"><bean id="c" class="missing.Class"/></beans>`),
    );
    context.environment.setActiveProfiles('test', 'eu');
    await refreshed(context);
    expect(['a', 'b', 'c'].map((name) => context.containsBean(name))).toEqual([true, true, false]);
  });

  const clean = `<?xml version="1.0"?>\n${beans('<bean class="model.Library" p:name="Zürich" lazy-init="False "/>')}\n`;
  it.each<[string, string | Uint8Array]>([
    ['a BOM', `\uFEFF${clean}`],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['blank lines first', `\n \n${clean}`],
    ['UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le').swap16()],
    ['Latin-1', Buffer.from(clean.replace('?>', ' encoding="ISO-8859-1"?>'), 'latin1')],
  ])('reads a file saved with %s', async (_, file) => {
    expect((await refreshed(contextOf(file))).getBean(Library).name).toBe('Zürich');
  });

  it('refuses an encoding that it would misread', async () => {
    const file = Buffer.from(clean.replace('?>', ' encoding="ISO-8859-2"?>'), 'latin1');
    await expect(contextOf(file).refresh()).rejects.toThrow(/beans\.xml:1: The encoding ISO-8859-2/);
  });

  it('accepts the old DOCTYPE, fetches nothing and expands no entity', async () => {
    const requests: unknown[] = [];
    const server = createServer((request, response) => response.end(String(requests.push(request.url))));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const header = `<!DOCTYPE beans PUBLIC "-//SPRING//DTD BEAN//EN" "${url}/beans.dtd" [<!ENTITY a "x"><!ENTITY b SYSTEM "${url}/b">]>\n`;
    try {
      const context = await refreshed(
        contextOf(`${header}<beans><bean class="model.Library" singleton="false"/></beans>`),
      );
      expect(context.getBean(Library)).not.toBe(context.getBean(Library));
      for (const entity of ['&a;', '&b;']) {
        const file = `${header}<beans><description>${entity}</description></beans>`;
        await expect(contextOf(file).refresh()).rejects.toThrow(/beans\.xml:2: .*never expanded/);
      }
      await expect(start(`<import resource="${url}/more.xml"/>`)).rejects.toThrow(/nothing is ever fetched/);
      expect(requests).toEqual([]);
    } finally {
      server.close();
    }
  });
});

describe('other namespaces', () => {
  const file = (attributes: string) => beans(`<x:printer xmlns:x="urn:print" ${attributes}/>`);

  it('hands their elements to a registered handler', async () => {
    const withHandler = (attributes: string) => {
      const context = contextOf(file(attributes));
      context.registerNamespace('urn:print', {
        async parse(element, reader) {
          reader.expect(element, ['kind!']);
          reader.register({
            beanClass: await reader.loadClass(`model.${element.attributes.get('kind')}Printer`, element),
          });
        },
      });
      return refreshed(context);
    };
    expect((await withHandler('kind="Laser"')).getBean('LaserPrinter#0')).toBeInstanceOf(LaserPrinter);
    await expect(withHandler('')).rejects.toThrow(/beans\.xml:2: <x:printer> needs the attribute 'kind'/);
  });

  it('finds the handler that a dependency declares', async () => {
    folder.write('app/package.json', '{ "dependencies": { "print": "1" } }');
    folder.write(
      'app/node_modules/print/package.json',
      '{ "vernal": { "xmlNamespaces": { "urn:print": "./x.mjs" } } }',
    );
    folder.write(
      'app/node_modules/print/x.mjs',
      "export default { parse: (element, { factory }) => factory.registerSingleton('found', element.name) };",
    );
    const context = await refreshed(new ClassPathXmlApplicationContext(folder.write('app/beans.xml', file(''))));
    expect(context.getBean('found')).toBe('printer');
  });
});

describe('mistakes', () => {
  const inLibrary = (content: string) => `<bean class="model.Library">${content}</bean>`;

  it.each([
    ['<been/>', 2, '<been> cannot stand in <beans>'],
    ['<bean\n id="a"\n klass="b"\n/>', 4, "<bean> has no attribute 'klass'"],
    ['<bean xmlns:q="urn:q" q:name="a"/>', 2, "<bean> has no attribute 'q:name'"],
    ['<bean lazy-init="maybe"/>', 2, 'lazy-init="maybe" is not one of true, false'],
    [inLibrary('\n<property\n value="a"/>'), 3, "<property> needs the attribute 'name'"],
    [inLibrary('<property name="name">Ann</property>'), 2, '<property> cannot hold text'],
    [inLibrary('<property name="name" value="a" ref="b"/>'), 2, '<property> needs exactly one of'],
    [inLibrary('<property name="name"><null/>\n<null/></property>'), 3, '<property> holds one value'],
    [inLibrary('<property name="name"><ref local="x"/></property>'), 2, "No bean 'x' is in this file"],
    [inLibrary('<property name="name"><idref bean="x"/></property>'), 2, "<idref> names 'x'"],
    [inLibrary('<constructor-arg index="-1" value=""/>'), 2, 'The index "-1" is not'],
    [inLibrary('<aop:scoped-proxy/>'), 2, 'A singleton or a prototype has no scoped proxy'],
    ['<bean p:name="a">\n<property name="name" value="b"/></bean>', 2, "The property 'name' is given twice"],
    ['<bean id="a"/>\n<bean name="b a"/>', 3, "The name 'a' is used already, on line 2"],
    ['<alias name="a" alias="b"/>\n<alias name="b" alias="a"/>', 3, "'b' is already an alias of 'a'"],
    ['<bean id="a"/>', 2, "A bean needs a 'class'"],
    ['<bean id="a" parent="b"/><bean id="b" parent="a"/>', 2, 'This bean is its own ancestor'],
    [
      '<bean id="a" class="model.Library"><property name="anything"><bean parent="a"/></property></bean>',
      2,
      'This inner bean inherits',
    ],
    ['<bean class="model.Museum"/>', 2, "Cannot load 'model.Museum': the module 'model' has no export"],
    ['<bean class="modle.Library"/>', 2, "Cannot load 'modle.Library': there is no module"],
    ['<import resource="beans.xml"/>', 2, 'The files import each other in a circle'],
    ['<import resource="absent.xml"/>', 2, 'The file'],
    ['<context:annotation-configs/>', 2, '<context:annotation-configs> is not known'],
    ['<context:component-scan base-package="no.such"/>', 2, "The base-package 'no.such'"],
    ['<x:thing xmlns:x="urn:unknown"/>', 2, 'Nothing reads <x:thing>'],
    ['<bean>\n</been>', 3, 'This is not well-formed XML'],
    ['<beans>'.repeat(300), 2, 'Elements are nested more than 200 deep'],
  ])('names the line and the cause (%#)', async (content, line, cause) => {
    await expect(start(content)).rejects.toThrow(`beans.xml:${line}: ${cause}`);
  });

  it('reports a parent that does not exist as a missing bean', async () => {
    const error = await failureOf(() => start('<bean parent="ghost"/>'));
    expect(error.message).toMatch(/beans\.xml:2: .*ghost/);
    expect(rootCause(error).name).toBe('NoSuchBeanDefinitionError');
  });

  it('gives a result or a VernalError for any text', async () => {
    const name = fc.constantFrom(
      ...'bean beans property constructor-arg list map entry key value ref alias props prop qualifier util:list util:constant context:property-placeholder'.split(
        ' ',
      ),
    );
    const attribute = fc.tuple(
      fc.constantFrom(
        ...'id name class parent ref value index key alias bean profile merge abstract p:name c:_0'.split(' '),
      ),
      fc.constantFrom('', 'a', 'b', '0', 'true', 'model.Library', '${', '!(', '__proto__', '#'),
    );
    const { element } = fc.letrec<{ element: string }>((tie) => ({
      element: fc
        .tuple(
          name,
          fc.array(attribute, { maxLength: 3 }),
          fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie('element'), { maxLength: 2 })),
        )
        .map(
          ([tag, attributes, children]) =>
            `<${tag} ${attributes.map(([key, value]) => `${key}="${value}"`).join(' ')}>${children.join('')}</${tag}>`,
        ),
    }));
    const file = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.uint8Array(),
      element.map((xml) => beans(xml)),
      element.map((xml) => beans(inLibrary(xml))),
    );
    await fc.assert(
      fc.asyncProperty(file, (text) =>
        refreshed(contextOf(text)).then(
          () => true,
          (error) => error instanceof VernalError,
        ),
      ),
      { seed: 7, numRuns: 400 },
    );
  });
});
