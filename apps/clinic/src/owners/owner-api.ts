import type { Page, Pageable } from '@vernal/data';
import { PageableDefault } from '@vernal/data/web';
import {
  GetMapping,
  PathVariable,
  PostMapping,
  RequestBody,
  RequestMapping,
  RequestParam,
  ResponseEntity,
  ResponseStatus,
  RestController,
} from '@vernal/web';
import type { OwnerService } from './owner-service.js';
import type { Owner } from './owner.js';

@RestController()
@RequestMapping('/api/owners')
export class OwnerApi {
  constructor(private readonly owners: OwnerService) {}

  /** One page of the owners whose last name starts with the text. */
  @GetMapping()
  list(@PageableDefault({ sort: ['id'] }) page: Pageable, @RequestParam() lastName = ''): Promise<Page<Owner>> {
    return this.owners.search(lastName, page);
  }

  /** An owner, with the pets and their visits. */
  @GetMapping('/{id}')
  get(@PathVariable() id: number): Promise<Owner> {
    return this.owners.getWithVisits(id);
  }

  /** Adds an owner. */
  @PostMapping()
  @ResponseStatus(201)
  async create(@RequestBody() owner: Owner): Promise<ResponseEntity<Owner>> {
    await this.owners.save(owner);
    return ResponseEntity.created(`/api/owners/${owner.id}`).body(owner);
  }
}
