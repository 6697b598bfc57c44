# Commands written against the release. Usage: commands.sh TRACE, with `carbon` in $CARBON.
carbon() {
  "$CARBON" "$@" 2>/dev/null
  echo "$1: status $?"
}
cat >plain.mjs <<'JS'
export default async function* (calls) {
  for await (const call of calls) if (call.name !== 'vkQueueWaitIdle') yield call;
}
JS
carbon trim "$1" --frames 1-2,4 -o cut.pvrcbn --keep-unused --batch-size 4
carbon trim "$1" --frames 3 -o baked.pvrcbn --bake
carbon transform "$1" -o edited.pvrcbn --use trim=2 ./plain.mjs constantColour=00ff00
carbon dump edited.pvrcbn --frames 2 --name 'vkCmdDraw,vkQueuePresentKHR'
carbon dump "$1" --frames 1 --tree --name vkCmdDraw
carbon verify baked.pvrcbn >/dev/null
carbon replay baked.pvrcbn --offscreen --check --screenshots all --screenshot-dir shots
carbon bundle --extract baked.pvrcbn -o parts
carbon bundle parts -o again.pvrcbn --store
carbon diff baked.pvrcbn again.pvrcbn | tail -n 1
carbon diff "$1" edited.pvrcbn | tail -n 1
carbon info missing.pvrcbn
carbon export shaders "$1" -o shaders | tail -n 1
LC_ALL=C ls ./*.pvrcbn shots shaders
