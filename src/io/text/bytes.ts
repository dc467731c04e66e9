// The ASCII codes that the readers look for.
export const [LF, CR, BLANK, QUOTE, PERCENT, COMMA, MINUS] = [10, 13, 32, 34, 37, 44, 45];
export const [DIGIT_0, DIGIT_9, LETTER_A] = [48, 57, 65];
