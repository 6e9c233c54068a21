/** A till's roll is long and narrow, so the area is limited and not the length. */
const MOST_PIXELS = 2_400 * 1_800;
const SMALL_ENOUGH_BYTES = 700_000;

/** Makes a phone's photo small enough to send quickly. What this browser cannot draw is sent as it is. */
export async function shrunk(file: File): Promise<File> {
  if (!file.type.startsWith('image/') || file.size < SMALL_ENOUGH_BYTES) return file;
  try {
    const picture = await createImageBitmap(file);
    const scale = Math.min(1, Math.sqrt(MOST_PIXELS / (picture.width * picture.height)));
    const canvas = new OffscreenCanvas(Math.round(picture.width * scale), Math.round(picture.height * scale));
    const pen = canvas.getContext('2d');
    if (!pen) return file;
    pen.fillStyle = 'white';
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
    const blob = await canvas.convertToBlob({ type: 'image/jpeg', quality: 0.85 });
    return blob.size < file.size
      ? new File([blob], file.name.replace(/(\.\w+)?$/, '.jpg'), { type: blob.type })
      : file;
  } catch {
    return file;
  }
}
