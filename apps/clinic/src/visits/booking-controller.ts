import {
  type BindingResult,
  Controller,
  GetMapping,
  type Model,
  ModelAttribute,
  PathVariable,
  PostMapping,
  type RedirectAttributes,
  RequestMapping,
  RequestParam,
} from '@vernal/web';
import type { PetService } from '../pets/pet-service.js';
import type { VetService } from '../vets/vet-service.js';
import type { BookingDetails, BookingDraft } from './booking-draft.js';
import { type BookingService, SlotUnavailableError } from './booking-service.js';
import { Visit } from './visit.js';

/** Books a visit in three steps. A step that comes too early leads back to the one before it. */
@Controller()
@RequestMapping('/booking')
export class BookingController {
  constructor(
    private readonly draft: BookingDraft,
    private readonly bookings: BookingService,
    private readonly pets: PetService,
    private readonly vets: VetService,
  ) {}

  @PostMapping('/pets/{id}')
  async begin(@PathVariable() id: number): Promise<string> {
    this.draft.begin((await this.pets.get(id)).id);
    return 'redirect:/booking/details';
  }

  @GetMapping('/details')
  details(model: Model): Promise<string> {
    return this.step('details', model.addAttribute('details', this.draft.details));
  }

  @PostMapping('/details')
  async chooseDetails(
    @ModelAttribute('details') details: BookingDetails,
    result: BindingResult,
    model: Model,
  ): Promise<string> {
    if (!result.hasFieldErrors('vetId') && !(await this.vets.find(details.vetId)))
      result.rejectValue('vetId', 'required');
    if (!result.hasErrors() && (await this.bookings.freeSlots(details.vetId, details.day)).length === 0)
      result.rejectValue('day', 'booking.dayFull');
    if (result.hasErrors()) return this.step('details', model);
    this.draft.details = details;
    this.draft.startsAt = undefined;
    return 'redirect:/booking/time';
  }

  @GetMapping('/time')
  async time(model: Model): Promise<string> {
    const { details } = this.draft;
    if (!details) return 'redirect:/booking/details';
    return this.step('time', model.addAttribute('slots', await this.bookings.freeSlots(details.vetId, details.day)));
  }

  @PostMapping('/time')
  chooseTime(@RequestParam() startsAt: Date): string {
    this.draft.startsAt = startsAt;
    return 'redirect:/booking/confirm';
  }

  @GetMapping('/confirm')
  async summary(model: Model): Promise<string> {
    return this.draft.details && this.draft.startsAt ? this.step('confirm', model) : 'redirect:/booking/time';
  }

  @PostMapping('/confirm')
  async confirm(@RequestParam() shown: string, redirect: RedirectAttributes): Promise<string> {
    const { petId, details, startsAt } = this.draft;
    if (petId === undefined || !details || shown !== this.draft.fingerprint() || !startsAt)
      return 'redirect:/booking/confirm';
    try {
      await this.bookings.book(
        Object.assign(new Visit(), { petId, vetId: details.vetId, startsAt, reason: details.reason }),
      );
    } catch (error) {
      if (!(error instanceof SlotUnavailableError)) throw error;
      redirect.addFlashAttribute('problem', 'booking.taken');
      return 'redirect:/booking/time';
    }
    this.draft.begin(undefined);
    redirect.addFlashAttribute('notice', 'visit.booked');
    return `redirect:/owners/${(await this.pets.get(petId)).ownerId}`;
  }

  private async step(name: string, model: Model): Promise<string> {
    const { draft } = this;
    if (draft.petId === undefined) return 'redirect:/owners';
    const [pet, vets] = await Promise.all([this.pets.get(draft.petId), this.vets.findAll()]);
    model.addAllAttributes({ step: name, draft, pet, vets, vet: vets.find(({ id }) => id === draft.details?.vetId) });
    return `booking/${name}`;
  }
}
