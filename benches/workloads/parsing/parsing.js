// Splits a machine log into records and totals the cutting time for each tool and operation.

const passes = 80;

const operations = ['face', 'drill', 'pocket', 'contour', 'tap'];
/** @type {string[]} */
const lines = [];
for (let i = 0; i < 3000; i++) {
  lines.push(`tool=T${i * 7 % 41};operation=${operations[i % 5]};seconds=${i * 13 % 500}.${i % 10}`);
}
const machineLog = lines.join('\n');

/**
 * @param {string} line
 * @returns {Map<string, string>}
 */
function parseRecord(line) {
  const record = new Map();
  for (const field of line.split(';')) {
    const pair = field.split('=');
    record.set(pair[0], pair[1]);
  }
  return record;
}

/**
 * @param {string} text
 * @param {Map<string, number>} totals
 */
function addUp(text, totals) {
  for (const row of text.split('\n')) {
    const record = parseRecord(row);
    const key = `${record.get('tool')}/${record.get('operation')}`;
    totals.set(key, (totals.get(key) ?? 0) + Number(record.get('seconds')));
  }
}

/** @type {Map<string, number>} */
const totals = new Map();
for (let pass = 0; pass < passes; pass++) addUp(machineLog, totals);
console.log(`${totals.size} ${totals.get('T7/drill')?.toFixed(1)} ${totals.get('T40/tap')?.toFixed(1)}`);
