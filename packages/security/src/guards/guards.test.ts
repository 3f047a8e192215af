import { describe, expect, it } from '@jest/globals';
import { Cacheable, EnableCaching } from '@vernal/aop';
import { AnnotationConfigApplicationContext } from '@vernal/context';
import { Bean, type Class, Component, Configuration, EventListener, PostConstruct, Service } from '@vernal/core';
import {
  AccessDeniedError,
  AuditEvent,
  type Authentication,
  AuthenticationCredentialsNotFoundError,
  EnableMethodSecurity,
  type PermissionEvaluator,
  PostAuthorize,
  PostFilter,
  PreAuthorize,
  PreFilter,
  RoleHierarchy,
  RolesAllowed,
  Secured,
  SecurityContextHolder,
} from '../index.js';

@Configuration()
@EnableMethodSecurity()
class Guarded {
  @Bean() roles(): RoleHierarchy {
    return new RoleHierarchy({ ADMIN: ['STAFF'] });
  }
}

@Component()
class Checks {
  async later(answer: unknown) {
    return answer;
  }
  now(answer: unknown) {
    return answer;
  }
}

async function start(...classes: Class[]) {
  const context = new AnnotationConfigApplicationContext();
  context.register(...classes);
  await context.refresh();
  return context;
}

const beanOf = async <T>(type: Class<T>, ...others: Class[]) =>
  (await start(Guarded, Checks, type, ...others)).getBean(type);
const as = <R>(name: string, authorities: string[], task: () => R) =>
  SecurityContextHolder.runAs({ name, authorities, principal: { id: name.length } }, task);

describe('a guard', () => {
  @Service()
  class Contacts {
    removed: string[] = [];
    @PreAuthorize("hasRole('ADMIN') or #owner == authentication.name") async remove(owner: string) {
      this.removed.push(owner);
    }
    @PreAuthorize("hasAnyRole('ROLE_STAFF', 'X') and isAuthenticated() and principal.id == 3") count() {
      return 1;
    }
    @Secured('ROLE_STAFF', 'audit') secured() {
      return 2;
    }
    @RolesAllowed(['STAFF']) allowed() {
      return 3;
    }
    @PreAuthorize('permitAll() and !denyAll') open() {
      return this.allowed();
    }
    @PreAuthorize('@checks.later(#answer)') async ask(answer: unknown) {
      return 'in';
    }
    @PreAuthorize('!@checks.later(#answer)') async askNot(answer: unknown) {
      return 'in';
    }
    @PreAuthorize("hasRole('ADMIN') or @checks.later(#answer)") async askEither(answer: unknown) {
      return 'in';
    }
    @PreAuthorize('@checks.now(#answer)') askNow(answer: unknown) {
      return 'in';
    }
    @PostAuthorize('returnObject.open or returnObject.owner == authentication.name') async find(
      owner: string,
      open = false,
    ) {
      return { owner, open };
    }
  }

  it('lets in those whom its expression names, and nobody else', async () => {
    const contacts = await beanOf(Contacts);
    await as('ada', [], () => contacts.remove('ada'));
    await as('root', ['ROLE_ADMIN'], () => contacts.remove('bob'));
    await expect(as('ada', [], () => contacts.remove('cy'))).rejects.toThrow(AccessDeniedError);
    await expect(contacts.remove('anonymousUser')).rejects.toThrow(AuthenticationCredentialsNotFoundError);
    expect(contacts.removed).toEqual(['ada', 'bob']);
  });

  it('keeps a synchronous method synchronous, and follows the role hierarchy', async () => {
    const contacts = await beanOf(Contacts);
    const calls = [() => contacts.count(), () => contacts.secured(), () => contacts.allowed()];
    expect(as('ada', ['ROLE_ADMIN'], () => calls.map((call) => call()))).toEqual([1, 2, 3]);
    for (const call of calls) expect(() => as('ada', ['ROLE_USER', 'STAFF'], call)).toThrow(AccessDeniedError);
  });

  it('applies to a call on this', async () => {
    const contacts = await beanOf(Contacts);
    expect(() => contacts.open()).toThrow('Contacts.allowed() needs a login');
  });

  it("awaits a bean's check, and takes only true for an answer", async () => {
    const contacts = await beanOf(Contacts);
    expect(await contacts.ask(true)).toBe('in');
    expect(await contacts.askNot(false)).toBe('in');
    await expect(contacts.askNot(true)).rejects.toThrow('needs a login');
    for (const answer of [false, 1, 'true', {}, undefined])
      await expect(contacts.ask(answer)).rejects.toThrow('needs a login');
    await expect(contacts.askEither('yes')).rejects.toThrow('boolean');
    await expect(contacts.askNot('no')).rejects.toThrow('boolean');
    expect(() => contacts.askNow(Promise.resolve(true))).toThrow('promise');
  });

  it('judges a result', async () => {
    const contacts = await beanOf(Contacts);
    expect(await as('ada', [], () => contacts.find('ada'))).toMatchObject({ owner: 'ada' });
    expect(await contacts.find('ada', true)).toMatchObject({ open: true });
    await expect(as('bob', [], () => contacts.find('ada'))).rejects.toThrow(AccessDeniedError);
  });

  it('publishes each denial, even to a listener that is denied in turn', async () => {
    @Component()
    class Audit {
      events: AuditEvent[] = [];
      constructor(private readonly contacts: Contacts) {}
      @EventListener() async on(event: AuditEvent) {
        this.events.push(event);
        await this.contacts.remove('somebody').catch(() => undefined);
      }
    }
    const context = await start(Guarded, Checks, Contacts, Audit);
    await as('ada', [], () => context.getBean(Contacts).remove('bob')).catch(() => undefined);
    await new Promise(setImmediate);
    expect(context.getBean(Audit).events).toMatchObject([
      { type: 'AUTHORIZATION_FAILURE', principal: 'ada', resource: 'Contacts.remove()', timestamp: expect.any(Date) },
    ]);
    expect(context.getBean(Audit).events[0]).toBeInstanceOf(AuditEvent);
  });

  it('on a class covers its public methods and its subclasses, unless a method has its own', async () => {
    @PreAuthorize("hasRole('ADMIN')")
    class Base {
      ready = false;
      @PostConstruct() init() {
        this.ready = true;
      }
      inherited() {}
      @PreAuthorize('permitAll') open() {
        return this.ready;
      }
    }
    @Service()
    class Child extends Base {
      added() {}
    }
    const child = await beanOf(Child);
    expect(child.open()).toBe(true);
    expect(() => child.inherited()).toThrow('needs a login');
    expect(() => child.added()).toThrow('needs a login');
  });

  it('asks the PermissionEvaluator', async () => {
    @Component()
    class Permissions implements PermissionEvaluator {
      async hasPermission(user: Authentication, target: unknown, permission: string, type?: string) {
        return `${user.name} ${permission} ${type} ${String(target)}` === 'ada read Note 7';
      }
    }
    @Service()
    class Notes {
      @PreAuthorize("hasPermission(#id, 'Note', 'read')") async read(id: number) {
        return id;
      }
    }
    const notes = await beanOf(Notes, Permissions);
    expect(await as('ada', [], () => notes.read(7))).toBe(7);
    await expect(as('ada', [], () => notes.read(8))).rejects.toThrow(AccessDeniedError);
  });

  it('runs outside the cache', async () => {
    @Service()
    @EnableCaching()
    class Reports {
      runs = 0;
      @Cacheable('reports') @Secured('read') @PostFilter('filterObject == authentication.name') async all() {
        this.runs++;
        return ['ada', 'bob'];
      }
    }
    const reports = await beanOf(Reports);
    expect(await as('ada', ['read'], () => reports.all())).toEqual(['ada']);
    expect(await as('bob', ['read'], () => reports.all())).toEqual(['bob']);
    await expect(as('eve', [], () => reports.all())).rejects.toThrow(AccessDeniedError);
    expect(reports.runs).toBe(1);
  });
});

describe('a filter', () => {
  @Service()
  class Numbers {
    @PreFilter('filterObject > #least') take(least: number, values: number[]) {
      return values;
    }
    @PreFilter('@checks.later(filterObject > 1)') async takeRest(...values: number[]) {
      return values;
    }
    @PostFilter('filterObject > 1') set(values: Set<number>) {
      return values;
    }
    @PostFilter("filterObject.key == 'a' or filterObject.value == 3") map(): Map<string, number> {
      return new Map(Object.entries({ a: 1, b: 2, c: 3 }));
    }
    @PreAuthorize('@checks.later(#open)') @PostFilter('filterObject != 2') async *stream(open: boolean) {
      yield* [1, 2, 3];
    }
  }

  it('makes a new collection of the same kind', async () => {
    const numbers = await beanOf(Numbers);
    const given = [1, 2, 3];
    expect(numbers.take(1, given)).toEqual([2, 3]);
    expect(given).toEqual([1, 2, 3]);
    expect(await numbers.takeRest(2, 1, 3)).toEqual([2, 3]);
    expect(numbers.set(new Set(given))).toEqual(new Set([2, 3]));
    expect([...numbers.map().keys()]).toEqual(['a', 'c']);
  });

  it('guards and filters a stream', async () => {
    const numbers = await beanOf(Numbers);
    const seen = [];
    for await (const number of numbers.stream(true)) seen.push(number);
    expect(seen).toEqual([1, 3]);
    await expect(numbers.stream(false).next()).rejects.toThrow('needs a login');
  });
});

describe('the start stops', () => {
  it('when nothing enforces a guard', async () => {
    @Service()
    class Vault {
      @Secured('ROLE_ADMIN') open() {}
    }
    await expect(start(Vault)).rejects.toThrow('@EnableMethodSecurity()');
  });

  it.each([
    [PreAuthorize("hasRoel('A')"), 'uses hasRoel()'],
    [PreAuthorize('hasRole(ADMIN)'), 'uses ADMIN'],
    [PreAuthorize('#ownr == 1'), 'uses #ownr'],
    [PreAuthorize('returnObject == 1'), 'uses returnObject'],
    [PreAuthorize('@cheks.now(1)'), 'uses @cheks'],
    [PreAuthorize('@checks.nwo(1)'), 'Checks has no such method'],
    [PreAuthorize('@checks.later(true)'), 'must be async'],
    [PreAuthorize("hasPermission(#owner, 'read')"), 'PermissionEvaluator'],
    [PreAuthorize("hasRole('A'"), 'cannot be parsed'],
    [PreFilter('true'), 'finds no parameter'],
    [PostFilter('true'), 'and not string'],
  ])('at a guard that could not work (%#)', async (guard, problem) => {
    @Service()
    class Vault {
      @guard open(owner: string): string {
        return owner;
      }
    }
    const error = await beanOf(Vault).catch((thrown: Error) => thrown.message);
    expect(error).toContain(problem);
    expect(error).toMatch(/Vault\.open\(\) at .*guards\.test\.ts:\d+/);
  });

  it('at a guard that no call would pass through', async () => {
    @Service()
    @Secured('ROLE_ADMIN')
    class Vault {
      open = () => 'gold';
      @Secured('ROLE_ADMIN') static peek() {}
    }
    await expect(beanOf(Vault)).rejects.toThrow(/static method Vault\.peek[^]*field open/);
  });
});
