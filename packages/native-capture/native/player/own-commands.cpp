#include "player/api-player.h"

namespace carbon {
namespace {

/** Plays the commands that the recorder adds to any API's calls. */
class OwnCommandPlayer final : public ApiPlayer {
 public:
  using ApiPlayer::ApiPlayer;

  Handler find(std::string_view name) const override {
    if (name == "carbonValidationMessage") return [](ApiPlayer&, Decoder&) {};
    return name == "carbonFrameGrab" ? playFrameGrab : nullptr;
  }

 private:
  static void playFrameGrab(ApiPlayer& player, Decoder& d) {
    const uint32_t width = d.u32(), height = d.u32(), downscale = d.u32();
    const Bytes rgb = d.data();
    d.finish();
    Session& session = player.session;
    if (session.options.check && !session.call.setup) session.expectPicture(width, height, downscale, rgb);
  }
};

const RegisterApi<OwnCommandPlayer> registered;

}  // namespace
}  // namespace carbon
