// Computes the Modbus CRC-16 of many frames, a bit at a time.

const frames = 80000;

/**
 * @param {number[]} data
 * @returns {number}
 */
function crc16(data) {
  let crc = 0xFFFF;
  for (let i = 0; i < data.length; i++) {
    crc ^= data[i];
    for (let bit = 0; bit < 8; bit++) {
      if (crc & 1) crc = (crc >> 1) ^ 0xA001;
      else crc >>= 1;
    }
  }
  return crc;
}

/** @type {number[]} */
const frame = [];
for (let i = 0; i < 128; i++) frame.push((i * 73 + 19) & 0xFF);

let total = 0;
for (let n = 0; n < frames; n++) {
  const check = crc16(frame);
  frame[n & 127] = (check ^ n) & 0xFF;
  total += check;
}
console.log(String(total));
