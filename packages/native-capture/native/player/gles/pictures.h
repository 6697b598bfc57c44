#pragma once

#include "core/gles/image-transfer.h"
#include "player/gles/player.h"

namespace carbon::gles {

/** Sends the frame that is ending as a screenshot, if one is wanted: the surface for a swap, else the draw target. */
void screenshotFrame(Player& player);

/** Sends an image that a call asks to see. The driver is asked for the size and format of a texture or renderbuffer. */
void showImage(Session& session, const Features& features, Image image);

}  // namespace carbon::gles
