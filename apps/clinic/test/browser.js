// Drives the built clinic in Chromium: `npm run test:browser`. With SCREENSHOTS set to a folder, it saves each page there.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { chromium } from 'playwright-core';
import { startClinic } from './clinic-process.js';

const DAY = `${new Date().getUTCFullYear() + 1}-05-06`;
const surprises = [];
let clinic, browser;

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const paths = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const path = process.env.CHROMIUM ?? paths.find((candidate) => existsSync(candidate));
  assert.ok(path, 'Install Chromium, or set CHROMIUM to its path.');
  return path;
}

before(async () => {
  clinic = await startClinic({ 'vernal.datasource.url': 'sqlite::memory:' });
  browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-quic'] });
});
after(() => Promise.all([browser?.close(), clinic?.stop()]));
afterEach(() => assert.deepEqual(surprises.splice(0), []));

async function open(options = {}) {
  const context = await browser.newContext({ baseURL: clinic.url, viewport: { width: 1100, height: 720 }, ...options });
  const page = await context.newPage();
  page.on('request', (request) => request.url().startsWith(clinic.url) || surprises.push(request.url()));
  page.on(
    'requestfailed',
    (request) => request.failure().errorText.includes('ABORTED') || surprises.push(request.url()),
  );
  page.on(
    'response',
    (response) => response.status() >= 404 && surprises.push(`${response.status()} ${response.url()}`),
  );
  return page;
}

const press = (page, name) => page.getByRole('button', { name }).first().click();
const follow = (page, name) => page.getByRole('link', { name }).first().click();

/** Waits for the text, and checks what holds for every page. */
async function see(page, text, name) {
  await page.getByRole('main').getByText(text).first().waitFor();
  await page.waitForLoadState();
  assert.doesNotMatch(await page.locator('body').innerText(), /\?\?\w|undefined/);
  assert.ok(await page.evaluate('document.documentElement.scrollWidth <= innerWidth'), 'The page scrolls sideways.');
  if (name && process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
}

async function logIn(page, username) {
  await page.goto('/login');
  await page.locator('#username').fill(username);
  await page.locator('#password').fill(`${username}-demo`);
  await page.keyboard.press('Enter');
  await page.waitForURL('**/owners');
}

async function prepareBooking(page, ownerId) {
  await page.goto(`/owners/${ownerId}`);
  await press(page, 'Book a visit');
  await page.getByLabel('Vet', { exact: true }).selectOption({ label: 'Amara Okafor' });
  await page.getByLabel('Day').fill(DAY);
  await page.getByLabel('Reason').fill('Limps on the left');
  await press(page, 'Continue');
  await page.getByLabel(/10:30/).check();
  await see(page, 'Free times with Amara Okafor', 'booking-time');
  await press(page, 'Continue');
  await see(page, 'Limps on the left', 'booking-confirm');
}

test('a visitor logs in by keyboard alone, and arrives at the page that was asked for', async () => {
  const page = await open();
  await page.goto('/');
  await see(page, 'Opening hours', 'home');
  for (const key of ['Tab', 'Enter', 'Tab', 'Enter']) await page.keyboard.press(key);
  await see(page, 'staff-demo', 'login');
  await page.goto('/owners/2');
  await page.locator('#username:focus').waitFor();
  await page.keyboard.type('staff');
  await page.keyboard.press('Tab');
  await page.keyboard.type('staff-demo\n');
  await see(page, 'Tomas Bergström');
  await press(page, 'Log out');
  await see(page, 'You are logged out');
});

test('staff search and page, add an owner and a pet, and upload a photo', async () => {
  const page = await open();
  await logIn(page, 'staff');
  await see(page, '11 owners', 'owners');
  await follow(page, 'Next');
  await see(page, 'Elodie Perrin');
  await page.getByLabel('Last name starts with').fill('dun');
  await press(page, 'Search');
  await see(page, '2 owners');

  await follow(page, 'Add an owner');
  const owner = { 'First name': 'Ada', 'Last name': '<b>Zuse', Address: '1 Loom Street', Telephone: 'soon' };
  for (const [label, value] of Object.entries(owner)) await page.getByLabel(label, { exact: true }).fill(value);
  await press(page, 'Save');
  await see(page, 'Use 6 to 20 digits', 'owner-errors');
  assert.equal(await page.getByLabel('City').getAttribute('aria-invalid'), 'true');
  await page.getByLabel('City').fill('Fenwick');
  await page.getByLabel('Telephone').fill('01632 960999');
  await press(page, 'Save');
  await see(page, 'Ada <b>Zuse');

  await follow(page, 'Add a pet');
  await page.getByLabel('Name').fill('Pip');
  await page.getByLabel('Kind').selectOption('bird');
  await page.getByLabel('Date of birth').fill('2024-02-29');
  await press(page, 'Save');
  await see(page, 'Bird, born Feb 29, 2024');
  await page.getByRole('link', { name: 'Edit', exact: true }).click();
  const buffer = await page.locator('.brand img').screenshot();
  await page.getByLabel('Photo').setInputFiles({ name: 'pip.png', mimeType: 'image/png', buffer });
  await press(page, 'Save');
  await see(page, 'The pet has been saved');
  assert.ok(await page.getByAltText('Photo of Pip').evaluate((image) => image.naturalWidth > 0));
});

test('two people want one slot, and only an admin sees the audit of it', async () => {
  const [staff, admin] = [await open(), await open()];
  await logIn(staff, 'staff');
  await logIn(admin, 'admin');
  await prepareBooking(staff, 1);
  await prepareBooking(admin, 2);
  await press(staff, 'Book the visit');
  await see(staff, 'The visit is booked', 'owner');
  await press(admin, 'Book the visit');
  await see(admin, 'no longer free');
  assert.equal(await admin.getByLabel(/10:30/).count(), 0);

  await follow(admin, 'Audit');
  await see(admin, 'Booked visit', 'audit');
  await follow(admin, 'Vets');
  await see(admin, 'Add a vet', 'vets');
  assert.equal((await staff.goto('/audit')).status(), 403);
  await see(staff, 'You may not');
});

test('a German phone gets German pages that fit, and can switch', async () => {
  const page = await open({ locale: 'de-CH', viewport: { width: 360, height: 720 }, hasTouch: true });
  await page.goto('/');
  await see(page, 'Öffnungszeiten', 'phone-home');
  await logIn(page, 'admin');
  await see(page, 'Nachname beginnt mit', 'phone-owners');
  await follow(page, 'Hanna Albrecht');
  await see(page, 'Termin buchen', 'phone-owner');
  await follow(page, 'English');
  await follow(page, 'Vets');
  await see(page, 'General practice');
});
