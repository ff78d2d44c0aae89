// Writes G-code programs as text, then samples their characters.

const programs = 500;

const moves = 2000;

/**
 * @param {number} part
 * @returns {string}
 */
function writeProgram(part) {
  let text = 'G21\nG90\n';
  for (let i = 0; i < moves; i++) {
    const x = 5 + (i * 37 + part) % 1999 * 0.1003;
    const y = 5 + (i * 91 + part) % 1499 * 0.0707;
    text += `N${i + 1} G1 X${x.toFixed(4)} Y${y.toFixed(4)}`;
    if (i % 10 === 0) text += ` F${600 + i % 7 * 50}`;
    text += '\n';
  }
  return text + 'M30\n';
}

let characters = 0;
let checksum = 0;
for (let part = 0; part < programs; part++) {
  const program = writeProgram(part);
  characters += program.length;
  for (let i = part % 97; i < program.length; i += 97) checksum += program.charCodeAt(i);
}
console.log(`${characters} ${checksum}`);
