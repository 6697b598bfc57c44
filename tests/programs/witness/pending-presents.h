#pragma once

/** Tells the Vulkan layer that one more frame has reached a window. Any thread may call it. */
void frameShown();
