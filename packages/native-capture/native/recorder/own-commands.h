// The commands that belong to no API. Their ids lie above those of every API.
#pragma once

#include "recorder/signature.h"

namespace carbon::own {

inline Signature* const kNoTypes[] = {nullptr};

inline constinit Signature carbonFrameGrab{
    R"({"kind":"command","name":"carbonFrameGrab","id":16000,"api":"carbon","params":[)"
    R"({"name":"width","type":"u32"},{"name":"height","type":"u32"},{"name":"downscale","type":"u32"},)"
    R"({"name":"pixels","type":"data"}]})",
    kNoTypes, 16000};

inline constinit Signature carbonValidationMessage{
    R"({"kind":"command","name":"carbonValidationMessage","id":16001,"api":"carbon","params":[)"
    R"({"name":"level","type":"string"},{"name":"text","type":"string"}]})",
    kNoTypes, 16001};

}  // namespace carbon::own
