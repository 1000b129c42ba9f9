/** botocore's service models: JSON files that list the operations of a service, and the members of each one's input. */
import { join } from 'node:path';
import type { OptionSpec } from '../../../../spec/model.js';
import type { Modules } from '../modules.js';

/** JSON is parsed natively, which is far quicker than a step of the evaluator. */
const CHARACTERS_PER_STEP = 100;
/** Documentation runs to pages, of which only the start is shown. */
const SHOWN_CHARACTERS = 400;

interface Shape {
  type?: string;
  enum?: string[];
  member?: { shape: string };
  members?: Record<string, { shape: string; documentation?: string }>;
}

interface ServiceFile {
  metadata?: { serviceFullName?: string };
  operations?: Record<string, { input?: { shape: string }; documentation?: string }>;
  shapes?: Record<string, Shape>;
}

type Paginator = { input_token?: string | string[]; limit_key?: string };

export type Member = Omit<OptionSpec, 'names' | 'source'>;

export interface Operation {
  description: string | undefined;
  /** By the name of the option, without dashes. */
  members: Map<string, Member>;
}

export function firstSentence(html: unknown): string | undefined {
  if (typeof html !== 'string') return undefined;
  const text = html.slice(0, SHOWN_CHARACTERS).replace(/<[^>]*(?:>|$)/g, '');
  return text.replace(/\.\s.*/s, '').trim();
}

export class ServiceModels {
  /** The names that botocore's rule would get wrong, such as those with `iSCSI`. */
  private readonly exceptions: Map<string, string>;

  /** `home` is the directory of the package. */
  constructor(
    private readonly modules: Modules,
    private readonly home: string,
  ) {
    const listed = (modules.readOwn(join(home, '__init__.py')) ?? '').matchAll(/\('(\w+)', '-'\):\s*'([\w-]+)'/g);
    this.exceptions = new Map([...listed].map(([, name = '', spelled = '']) => [name, spelled]));
  }

  get names(): string[] {
    return this.modules.listOwn(join(this.home, 'data')).filter((name) => !name.includes('.'));
  }

  /** Undefined for a file that is missing or broken. */
  readJson<T>(path: string): T | undefined {
    const text = this.modules.readOwn(path) ?? '';
    this.modules.run.spend(text.length / CHARACTERS_PER_STEP);
    try {
      return JSON.parse(text) ?? undefined;
    } catch {
      return undefined;
    }
  }

  /** Of the newest version. */
  read(service: string): { title: string | undefined; operations: Map<string, Operation> } | undefined {
    const versions = join(this.home, 'data', service);
    const directory = join(versions, this.modules.listOwn(versions).at(-1) ?? '');
    const file = this.readJson<ServiceFile>(join(directory, 'service-2.json'));
    if (!file) return undefined;
    const { operations = {}, shapes = {} } = file;
    const paginators = this.readJson<{ pagination?: Record<string, Paginator> }>(join(directory, 'paginators-1.json'));
    const entries = Object.entries(operations).map(([name, { input, documentation }]): [string, Operation] => {
      const members = this.membersOf(shapes[input?.shape ?? ''], shapes);
      const paginator = paginators?.pagination?.[name];
      if (paginator) this.paginate(members, paginator);
      return [this.spelled(name), { description: firstSentence(documentation), members }];
    });
    return { title: file.metadata?.serviceFullName, operations: new Map(entries) };
  }

  private membersOf(input: Shape | undefined, shapes: Record<string, Shape>): Map<string, Member> {
    const members = new Map<string, Member>();
    for (const [key, member] of Object.entries(input?.members ?? {})) {
      const [name, shape, description] = [this.spelled(key), shapes[member.shape], firstSentence(member.documentation)];
      if (shape?.type === 'boolean') {
        members.set(name, { argument: 'none', description }).set(`no-${name}`, { argument: 'none' });
        continue;
      }
      // A structure that only wraps a boolean is a flag for some services.
      const mayBeFlag = shapes[shape?.members?.Value?.shape ?? '']?.type === 'boolean';
      const values = (shapes[shape?.member?.shape ?? ''] ?? shape)?.enum;
      const valueCount = shape?.type === 'list' ? { min: 1 } : undefined;
      members.set(name, { argument: mayBeFlag ? undefined : 'required', description, values, valueCount });
    }
    return members;
  }

  /** The service's own names for paging give way to the same three everywhere. */
  private paginate(members: Map<string, Member>, { input_token = [], limit_key }: Paginator): void {
    for (const name of [input_token, limit_key ?? []].flat()) members.delete(this.spelled(name));
    members.set('starting-token', { argument: 'required', description: 'Where to start paging' });
    members.set('max-items', { argument: 'required', description: 'How many items to return' });
    if (limit_key) members.set('page-size', { argument: 'required', description: 'How many items to get in one call' });
  }

  /** `DescribeDBInstances` is `describe-db-instances`, and `ListWebACLs` is `list-web-acls`. */
  private spelled(name: string): string {
    if (name.includes('-')) return name;
    const words = name
      .replace(/[A-Z]{2,}s$/, (plural) => `-${plural.toLowerCase()}`)
      .replace(/(.)([A-Z][a-z]+)/g, '$1-$2');
    return this.exceptions.get(name) ?? words.replace(/([a-z0-9])([A-Z])/g, '$1-$2').toLowerCase();
  }
}
