/** Stands for `TextDecoder` throughout the browser build, since browsers refuse shared memory. */
export class TextDecoder extends globalThis.TextDecoder {
  override decode(input?: AllowSharedBufferSource, options?: TextDecodeOptions): string {
    if (!ArrayBuffer.isView(input) || input.buffer instanceof ArrayBuffer)
      return super.decode(input, options);
    const { buffer, byteOffset, byteLength } = input;
    return super.decode(new Uint8Array(buffer, byteOffset, byteLength).slice(), options);
  }
}
