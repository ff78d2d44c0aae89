// Computes the Modbus CRC-16 of many frames, a bit at a time.

#include <stdint.h>
#include <stdio.h>

static const int frames = 80000;

enum { FRAME_SIZE = 128 };

static unsigned crc16(const uint8_t *data, int size) {
  unsigned crc = 0xFFFF;
  for (int i = 0; i < size; i++) {
    crc ^= data[i];
    for (int bit = 0; bit < 8; bit++) {
      if (crc & 1) crc = (crc >> 1) ^ 0xA001;
      else crc >>= 1;
    }
  }
  return crc;
}

int main(void) {
  uint8_t frame[FRAME_SIZE];
  for (int i = 0; i < FRAME_SIZE; i++) frame[i] = (i * 73 + 19) & 0xFF;

  long long total = 0;
  for (int n = 0; n < frames; n++) {
    unsigned check = crc16(frame, FRAME_SIZE);
    frame[n & 127] = (check ^ n) & 0xFF;
    total += check;
  }
  printf("%lld\n", total);
}
