// Signed varints, deflated.
async function numbersOf(base64) {
  const stream = new Blob([bytesOf(base64)]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const numbers = new Int32Array(bytes.length);
  let count = 0;
  for (let i = 0, value = 0, shift = 0; i < bytes.length; i++) {
    value |= (bytes[i] & 127) << shift;
    shift += 7;
    if (bytes[i] > 127) continue;
    numbers[count++] = (value >>> 1) ^ -(value & 1);
    value = shift = 0;
  }
  return numbers.subarray(0, count);
}

// A table as `packed_rows` wrote it, times `scale`, in an array of this kind.
async function rowsOf(base64, columns, Kind, scale = 1) {
  const steps = await numbersOf(base64);
  const table = new Kind(steps.length);
  for (let column = 0, next = 0; column < columns; column++) {
    for (let i = column, value = 0; i < table.length; i += columns) table[i] = scale * (value += steps[next++]);
  }
  return table;
}
