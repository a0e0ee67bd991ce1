// The layers that describe each cell's step from one frame to the next.

/** b = M·(step − travel), in x and y. */
export const FLOW_RHS = 0;
/** The travel, in x and y. */
export const TRAVEL = 2;
/** All ones where nothing could be measured. */
export const LOST = 4;
/** M's xx, xy and yy. */
export const STRUCTURE_TENSOR = 5;
/** For travelling blocks: b if the cell goes along, its vote on that, and 1 where it was found to. */
export const MOVED_FLOW_RHS = 8;
export const VOTE = 10;
export const GOES_ALONG = 11;
/** All ones along the outline of what travels, on both sides. */
export const OUTLINE = 12;
export const STEP_LAYERS = 13;
