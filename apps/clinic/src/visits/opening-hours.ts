export const DAY_MILLIS = 86_400_000;

const SLOT_MILLIS = 30 * 60_000;
const HOURS = [9, 10, 11, 14, 15, 16];

/** The starts of the half-hour slots on the day of this date. */
export function slotsOn(date: Date): Date[] {
  const midnight = Math.floor(date.getTime() / DAY_MILLIS) * DAY_MILLIS;
  return HOURS.flatMap((hour) => [2 * hour, 2 * hour + 1]).map((slot) => new Date(midnight + slot * SLOT_MILLIS));
}

export function isSlot(date: Date): boolean {
  return slotsOn(date).some((slot) => slot.getTime() === date.getTime());
}
