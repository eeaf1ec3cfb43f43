import { afterEach, expect, test } from 'vitest';
import { currentSample } from '../../local/demo/samples.ts';
import { capgw, cleanUp, scratchFolder, serve } from '../support/process.ts';

afterEach(cleanUp);

test('the demo relays its sample, and the commands that it suggests work', async () => {
  const cwd = scratchFolder();
  const demo = await serve([], { cwd });
  const { input: tour } = await demo.printed(/Ctrl-C/);
  expect(tour).toContain('partner received cap.alert, correctly signed');
  expect(tour).toMatch(/radio received eas\.activate, correctly signed\n +ZCZC-CIV-EVI-021059\+0130-/);
  expect(tour).toMatch(/hazcollect received an NWEM, which HazCollect would issue as:\n +WOUS40 [^]* KYC059-/);
  expect(tour).toMatch(/partner received cap\.alert, correctly signed\n +911 IS OUT OF SERVICE/);
  expect(tour).toContain('phones received wea.broadcast, correctly signed');
  expect(tour).toMatch(/ipaws received .*, signed by COG 120001\n +It would go out on: NWEM, EAS, PUBLIC/);
  expect(tour.match(/received an NWEM|received cap|received eas/g)).toHaveLength(4);
  expect(tour).toContain(`This link signs you in:\n  ${demo.url}/#key=demo\n`);

  const commands = [...tour.matchAll(/^ +npx capgw (.*)$/gm)].map(([, line]) => line.split(' '));
  expect(commands.map(([name]) => name)).toEqual(expect.arrayContaining(['send', 'status']));
  let shown = '';
  for (const command of commands.filter(([name]) => name === 'send' || name === 'status')) {
    expect(command).toContain(demo.url);
    const { code, stdout } = await capgw(command, { cwd });
    expect(code).toBe(0);
    shown += stdout;
  }
  expect(shown).toMatch(/cancelled +Actual Alert/);

  expect(await demo.stop()).toEqual({
    code: 0,
    stdout: expect.stringMatching(/radio received eas\.cancel[^]*has stopped\n$/),
    stderr: '',
  });
});

test.each([
  ['2027-01-15T18:00:00Z', '2027-01-15T12:00:00-06:00', '2027-01-15T13:30:00-06:00'],
  ['2027-07-15T18:00:00Z', '2027-07-15T13:00:00-05:00', '2027-07-15T14:30:00-05:00'],
])("at %s a sample has the offset of the demo's zone", async (now, sent, expires) => {
  expect(await currentSample('evacuation.xml', Date.parse(now))).toMatchObject({ sent, info: [{ expires }] });
});
