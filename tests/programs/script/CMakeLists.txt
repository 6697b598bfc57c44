# The shaders that scripts load, as build/script/NAME.spv. The machine itself is a part of vulkan-cases.
function(script_shader name source)
  set(binary "${CMAKE_CURRENT_BINARY_DIR}/${name}.spv")
  list(TRANSFORM ARGN PREPEND -D OUTPUT_VARIABLE definitions)
  add_custom_command(
    OUTPUT "${binary}"
    COMMAND "${GLSLANG}" --quiet --target-env vulkan1.2 ${definitions} -o "${binary}" "${source}"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/shaders"
    DEPENDS "shaders/${source}" shaders/constants.glsl shaders/texel.glsl ../shaders/stir.glsl
    VERBATIM)
  set(binaries ${binaries} "${binary}" PARENT_SCOPE)
endfunction()

foreach(source STORAGE UNIFORM TEXELS)
  script_shader(join-${source} join.comp ${source})
endforeach()
foreach(use READ WRITE)
  script_shader(chase-${use} chase.comp ${use})
endforeach()
foreach(class FLOAT UINT SINT)
  script_shader(paint-${class} paint.frag ${class})
  foreach(type 1DArray 2DArray 3D 2DMSArray)
    script_shader(store-${type}-${class} store.comp ${class} IS_${type} TYPE=image${type})
  endforeach()
  foreach(type 1DArray 2D 2DArray 3D Cube 2DMSArray)
    script_shader(sample-${type}-${class} sample.comp ${class} IS_${type} TYPE=sampler${type})
  endforeach()
endforeach()
script_shader(modify store.comp UINT IS_2DArray TYPE=image2DArray MODIFY)
script_shader(link link.comp)
script_shader(cover cover.vert)
add_custom_target(script-shaders ALL DEPENDS ${binaries})
