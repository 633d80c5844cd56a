// The chip support library's constants, without their TCP2_ prefix.

export const STANDARD_3GPP = 0;
export const STANDARD_IS2000 = 1;

export const RATE_3_4 = 1;
export const RATE_1_2 = 2;
export const RATE_1_3 = 3;
export const RATE_1_4 = 4;
export const RATE_1_5 = 5;

export const MODE_SA = 0;
export const MODE_SP = 1;
export const FIRST_SF = 1;
export const MIDDLE_SF = 2;
export const LAST_SF = 3;

/** The decoder of the first encoder, which the manual calls MAP0. */
export const MAP_MAP1 = 0;
/** The decoder of the second encoder, which the manual calls MAP1. */
export const MAP_MAP2 = 1;

export const SW_LEQ128 = 0;
export const SW_G128 = 1;

export const INPUT_SIGN_POSITIVE = 0;
export const INPUT_SIGN_NEGATIVE = 1;

export const OUT_ORDER_0_31 = 0;
export const OUT_ORDER_31_0 = 1;

export const FLEN_MAX = 20730;
export const SUB_FRAME_SIZE_MAX = 20480;
export const RLEN_MAX = 128;
