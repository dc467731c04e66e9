import { withoutGz } from "../files/output.js";
import type { DelayFile } from "./delay-file.js";
import { SINEX_TRO_FILE } from "./sinex-tro.js";
import { VMF1_FILE, VMF3_FILE } from "./site-wise-vmf.js";
export const DELAY_FILES: readonly DelayFile[] = [VMF1_FILE, VMF3_FILE, SINEX_TRO_FILE];

export function delayFileFor(path: string): DelayFile | undefined {
  return DELAY_FILES.find(({ endings }) => endings.some((ending) => withoutGz(path).toLowerCase().endsWith(ending)));
}
