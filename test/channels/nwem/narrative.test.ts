import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toNarrative } from '../../../lib/channels/nwem/narrative/alphabet.ts';

test.each([
  // Apostrophes and quotations
  ["don't", 'DONT'],
  ['Don’t use the sheriff’s “safe room”', 'DONT USE THE SHERIFFS SAFE ROOM'],
  ["We're open and we'll stay", 'WE ARE OPEN AND WE WILL STAY'],
  [`Take "Route 66" or 'Exit 9' now`, 'TAKE ROUTE 66 OR EXIT 9 NOW'],
  ["the residents' cars from the 1990's", 'THE RESIDENTS CARS FROM THE 1990S'],
  ["a '98 van, whose driver is 6' tall", 'A 98 VAN...WHOSE DRIVER IS 6 FEET TALL'],
  // Stops and pauses
  ['smoke, fumes, and ash', 'SMOKE...FUMES...AND ASH'],
  ['Warning: leave; do not wait!', 'WARNING...LEAVE...DO NOT WAIT.'],
  ['Is the water safe? No!!', 'IS THE WATER SAFE...NO.'],
  ['Go to Main St., then wait…', 'GO TO MAIN ST...THEN WAIT...'],
  ['Leave (on foot) now (see map).', 'LEAVE...ON FOOT...NOW...SEE MAP.'],
  ['Leave. (See map.) Go', 'LEAVE. SEE MAP. GO'],
  ['the person(s) inside', 'THE PERSON/S INSIDE'],
  ['Leave now—5 roads are shut', 'LEAVE NOW...5 ROADS ARE SHUT'],
  ['Avoid:\r\n• 5 Mile Rd\r\n* Oak St', 'AVOID...\n- 5 MILE RD\n- OAK ST'],
  ['One.\n\n\n\n   Two.\n&&\n$$', 'ONE.\n\nTWO.'],
  // Numbers
  ['1,000 of 1,250,000', '1000 OF 1250000'],
  ['zones 1,2,3 and routes 101,102', 'ZONES 1...2...3 AND ROUTES 101...102'],
  ['routes 60, 101,102 and 231,431', 'ROUTES 60...101...102 AND 231...431'],
  ['the 100,200 and 300 blocks', 'THE 100...200 AND 300 BLOCKS'],
  ['in zones 1 and 2, 1,500 homes', 'IN ZONES 1 AND 2...1500 HOMES'],
  ['May 5, 2026', 'MAY 5...2026'],
  ['2.5 miles, .5 deep', '2.5 MILES...0.5 DEEP'],
  ['low of −5, then -10 or –12', 'LOW OF -5...THEN -10 OR -12'],
  ['5–10 or 5—10 or 5~10', '5-10 OR 5-10 OR 5 TO 10'],
  ['1½ miles or ¾ mile', '1 1/2 MILES OR 3/4 MILE'],
  ['10³ m², 10⁻⁶, 10^4', '10 CUBED M SQUARED...10 TO THE POWER -6...10 TO THE POWER 4'],
  ['a 4×4 or 2*3', 'A 4 X 4 OR 2 X 3'],
  ['9️⃣1️⃣1️⃣ or ９１１', '911 OR 911'],
  // Times and ratios
  ['5:30', '530'],
  ['5:00 p.m.-17:45, 0:30', '500 P.M.-1745...0030'],
  ['at 10:12:29 AM and 10:12:00', 'AT 1012 AM AND 29 SECONDS AND 1012'],
  ['at 23:25:40.68Z.', 'AT 2325 AND 40.68 SECONDS Z.'],
  ['Highway 60,231 and exit 4,112', 'HIGHWAY 60...231 AND EXIT 4...112'],
  ['clear the evacuation zone 1,500 residents live in', 'CLEAR THE EVACUATION ZONE 1500 RESIDENTS LIVE IN'],
  ['Mill Road 1,250 feet north', 'MILL ROAD 1250 FEET NORTH'],
  ['on Mill Road 2,000 homes lost power', 'ON MILL ROAD 2000 HOMES LOST POWER'],
  ['Zone 2:15 homes', 'ZONE 2...15 HOMES'],
  ['Mill Road 8:00, Elm Road 9:30 to 11:30', 'MILL ROAD 800...ELM ROAD 930 TO 1130'],
  ['Mill Road 2:15 PM', 'MILL ROAD 215 PM'],
  ['45º or 110 º in the sun', '45 DEGREES OR 110 DEGREES IN THE SUN'],
  ['a 1:10 bleach solution', 'A 1 TO 10 BLEACH SOLUTION'],
  ['bleach is handed out at 1:10', 'BLEACH IS HANDED OUT AT 110'],
  ['Bleach pickup 9:00-11:30', 'BLEACH PICKUP 900-1130'],
  ['Large scale evacuation starts 5:30 today', 'LARGE SCALE EVACUATION STARTS 530 TODAY'],
  ['Rations 1:30 today', 'RATIONS 130 TODAY'],
  ['Bleach pickup 1:00 today', 'BLEACH PICKUP 100 TODAY'],
  ['a ratio of 3:20', 'A RATIO OF 3 TO 20'],
  ['3:1 or 1:100', '3 TO 1 OR 1 TO 100'],
  // Measures and money
  ['50%.', '50 PERCENT.'],
  ['-5°F, 20 ºC, 1°', '-5 DEGREES FAHRENHEIT...20 DEGREES CELSIUS...1 DEGREE'],
  [`37°46'30"N`, '37 DEGREES 46 MINUTES 30 SECONDS N'],
  [`He is 5'10" or 6’1”`, 'HE IS 5 FEET 10 INCHES OR 6 FEET 1 INCH'],
  [`6'-8' waves, 6"-8" of ash`, '6-8 FEET WAVES...6-8 INCHES OF ASH'],
  [`6" of water`, '6 INCHES OF WATER'],
  ['35 µg or 2 μSv', '35 MICROGRAMS OR 2 MICROSV'],
  ['$1,000.50, $1 or $2 million.', '1000.50 DOLLARS...1 DOLLAR OR 2 MILLION DOLLARS.'],
  ['$5-10, $20 dollars, €3, 50¢', '5-10 DOLLARS...20 DOLLARS...3 EUROS...50 CENTS'],
  // Signs
  ['A&B', 'A AND B'],
  ['<5 ft, > 10 mph, ≤3, >=4', 'LESS THAN 5 FT...MORE THAN 10 MPH...AT MOST 3...AT LEAST 4'],
  ['clear ≠ safe', 'CLEAR IS NOT SAFE'],
  ['~5 ±1 = far', 'ABOUT 5 PLUS OR MINUS 1 EQUALS FAR'],
  ['Oak -> Elm → Ash', 'OAK TO ELM TO ASH'],
  ['Gate #5, №6, #StaySafe', 'GATE NUMBER 5...NUMBER 6...HASHTAG STAYSAFE'],
  ['Dial #77 or *55', 'DIAL POUND 77 OR STAR 55'],
  ['Call **911** *now*', 'CALL 911 NOW'],
  ['Meet @ 5', 'MEET AT 5'],
  ['>> 5 roads are shut <<', '5 ROADS ARE SHUT'],
  // Addresses
  ['Call (270) 555-0100 or 1 (800)555-0199.', 'CALL 270-555-0100 OR 1-800-555-0199.'],
  ['Write to help_desk@ema.example.', 'WRITE TO HELP UNDERSCORE DESK AT EMA.EXAMPLE.'],
  ['See https://ema.example/map, now', 'SEE EMA.EXAMPLE/MAP...NOW'],
  ['Map:<https://ema.example/map>', 'MAP...EMA.EXAMPLE/MAP'],
  ['ema.example/a?b=1&c=5%20', 'EMA.EXAMPLE/A QUESTION MARK B EQUALS 1 AMPERSAND C EQUALS 5 PERCENT 20'],
  ['<p>Go <b>now</b> &amp; don&#39;t wait<br/>Please</p>', 'GO NOW AND DONT WAIT\nPLEASE'],
  ['See <a target="_blank" href="https://ema.example/map">the map</a>', 'SEE EMA.EXAMPLE/MAP THE MAP'],
  ['Don&rsquo;t use &ldquo;Ca&ntilde;on&rdquo; 5&ndash;9&mdash;go', 'DONT USE CANON 5-9...GO'],
  // Letters
  ['Cañon Café, Straße, Hawaiʻi, Søren™', 'CANON CAFE...STRASSE...HAWAII...SOREN'],
  ['e\u200bvac\u00aduate\u00a0now', 'EVACUATE NOW'],
  ['γ rays', 'GAMMA RAYS'],
])('%j is %j', (text, expected) => {
  expect(toNarrative(text)).toMatchObject({ text: expected, lost: [] });
});

test.each([
  ['¡Atención! ¿Necesita ayuda? Llame', 'ATENCION. NECESITA AYUDA...LLAME'],
  [`en carretera 2,5 km, 37º46' N`, 'EN CARRETERA 2.5 KM...37 GRADOS 46 MINUTOS N'],
  ['el 3.º piso, 45º al sol, 20 ºC', 'EL 3 PISO...45 AL SOL...20 GRADOS CELSIUS'],
  ['50% & $5, <3 y 30°C', '50 POR CIENTO Y 5 DOLARES...MENOS DE 3 Y 30 GRADOS CELSIUS'],
  ['Niña de 5 años en Peñuelas', 'NINA DE 5 ANIOS EN PENUELAS'],
  ['1,5 km y 2,000 casas', '1.5 KM Y 2000 CASAS'],
  ['ayuda@ema.example', 'AYUDA ARROBA EMA.EXAMPLE'],
])('in Spanish, %j is %j', (text, expected) => {
  expect(toNarrative(text, 'es').text).toBe(expected);
});

test('text in the alphabet is left exactly as it is', () => {
  const text = 'CALL 9 1 1 ... OR  GO.\n  -5 + .5/2';
  expect(toNarrative(text).text).toBe(text);
});

test('an emoji is named as lost, and does not join its neighbours', () => {
  expect(toNarrative('Exit 1🔥5 is shut')).toMatchObject({ text: 'EXIT 1 5 IS SHUT', lost: ['🔥'] });
});

test.each([
  ['🚫 tap water', 'NO TAP WATER', '🚫'],
  ['⛔ EVACUATE NOW ⛔', 'WARNING...EVACUATE NOW...WARNING', '⛔'],
  ['⛔ road closed', 'WARNING...ROAD CLOSED', '⛔'],
  ['🚫 Road closed', 'WARNING...ROAD CLOSED', '🚫'],
  ['❌ do not drink it', 'WARNING...DO NOT DRINK IT', '❌'],
  ['❌ don’t drink it', 'WARNING...DONT DRINK IT', '❌'],
  ['Leave now &#128683;', 'LEAVE NOW...WARNING', '🚫'],
])('a sign that forbids denies only what it runs into: %j is %j', (text, expected, sign) => {
  expect(toNarrative(text)).toMatchObject({ text: expected, lost: [sign] });
});

test('a passage in another script leaves one mark in the text', () => {
  expect(toNarrative('Leave now. 立即，撤离 Call 911')).toMatchObject({
    text: 'LEAVE NOW. TEXT OMITTED...CALL 911',
    lost: ['立', '即', '撤', '离'],
  });
});

test('a link is fragile only if its path has lower case', () => {
  const { fragileLinks } = toNarrative('www.ema.example, https://ema.example/911 or go.example/3xYz.');
  expect(fragileLinks).toEqual(['go.example/3xYz']);
});

test('any text ends up in the alphabet, and stays as it is from then on', () => {
  const anyText = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: 'grapheme' }), fc.string());
  const property = fc.property(anyText, fc.constantFrom('en', 'es'), (original, language) => {
    const { text } = toNarrative(original, language);
    expect(text).toMatch(/^[A-Z\d./+\- \t\r\n]*$/);
    expect(toNarrative(text, language).text).toBe(text);
  });
  fc.assert(property, { seed: 1701, numRuns: 2000 });
});

test('a rule as long as the largest alert is no fault', () => {
  expect(toNarrative(`Go${'='.repeat(4_000_000)}now`).text).toBe('GO NOW');
});

// Quadratic work on 200,000 characters would take minutes.
test.each([
  ...' \n.,1a"\'<(*$@-=_:中°🔥',
  '1,',
  '1:',
  'a.',
  'a@',
  ' "',
  " '",
  '<a ',
  '<A',
  '\u0301\u0323',
  '中 ',
  '. ',
  '$1',
  '🚫 ',
  '1,1 ',
])('a long run of %j is converted quickly', (piece) => {
  const start = performance.now();
  toNarrative(`x${piece.repeat(200_000 / piece.length)}x`);
  expect(performance.now() - start).toBeLessThan(4000);
});
