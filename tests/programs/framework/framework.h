// All that a case needs. This is the precompiled header.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <memory>
#include <optional>
#include <thread>

#include "buffer.h"
#include "canvas.h"
#include "case.h"
#include "commands.h"
#include "descriptors.h"
#include "garbage.h"
#include "gpu.h"
#include "image.h"
#include "kernel.h"
#include "pipeline.h"
#include "pixels.h"
#include "screen.h"
#include "shader-object.h"
#include "spirv.h"
#include "synchronisation.h"
#include "tally.h"
