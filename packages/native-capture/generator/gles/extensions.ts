import { names, words } from '../names.js';
import type { GlesTables } from './tables.js';

/** The extensions with commands that are recorded. An extension with none needs no entry here. */
const RECORDED = names(`
  GL_ANGLE_framebuffer_blit GL_ANGLE_framebuffer_multisample GL_ANGLE_instanced_arrays GL_APPLE_sync
  GL_EXT_EGL_image_storage GL_EXT_base_instance GL_EXT_blend_func_extended GL_EXT_buffer_storage GL_EXT_clear_texture
  GL_EXT_clip_control GL_EXT_copy_image GL_EXT_debug_label GL_EXT_debug_marker GL_EXT_discard_framebuffer
  GL_EXT_disjoint_timer_query GL_EXT_draw_buffers GL_EXT_draw_buffers_indexed GL_EXT_draw_elements_base_vertex
  GL_EXT_draw_instanced GL_EXT_geometry_shader GL_EXT_instanced_arrays GL_EXT_map_buffer_range GL_EXT_memory_object
  GL_EXT_memory_object_fd GL_EXT_multi_draw_arrays GL_EXT_multi_draw_indirect GL_EXT_multisampled_render_to_texture
  GL_EXT_occlusion_query_boolean GL_EXT_polygon_offset_clamp GL_EXT_primitive_bounding_box GL_EXT_robustness
  GL_EXT_separate_shader_objects GL_EXT_shader_framebuffer_fetch_non_coherent GL_EXT_tessellation_shader
  GL_EXT_texture_border_clamp GL_EXT_texture_buffer GL_EXT_texture_storage GL_EXT_texture_view GL_EXT_window_rectangles
  GL_IMG_multisampled_render_to_texture GL_KHR_blend_equation_advanced GL_KHR_debug GL_KHR_parallel_shader_compile
  GL_KHR_robustness GL_MESA_framebuffer_flip_y GL_NV_conditional_render GL_NV_copy_buffer GL_NV_draw_buffers
  GL_NV_draw_instanced GL_NV_framebuffer_blit GL_NV_framebuffer_multisample GL_NV_instanced_arrays
  GL_NV_non_square_matrices GL_NV_polygon_mode GL_NV_read_buffer GL_OES_EGL_image GL_OES_copy_image
  GL_OES_draw_buffers_indexed GL_OES_draw_elements_base_vertex GL_OES_geometry_shader GL_OES_get_program_binary
  GL_OES_mapbuffer GL_OES_primitive_bounding_box GL_OES_sample_shading GL_OES_tessellation_shader GL_OES_texture_3D
  GL_OES_texture_border_clamp GL_OES_texture_buffer GL_OES_texture_storage_multisample_2d_array GL_OES_texture_view
  GL_OES_vertex_array_object GL_OES_viewport_array GL_OVR_multiview GL_OVR_multiview_multisampled_render_to_texture
  EGL_ANDROID_blob_cache EGL_ANDROID_native_fence_sync EGL_ANGLE_sync_control_rate EGL_EXT_device_base
  EGL_EXT_device_enumeration EGL_EXT_device_query EGL_EXT_image_dma_buf_import_modifiers EGL_EXT_platform_base
  EGL_EXT_swap_buffers_with_damage EGL_KHR_debug EGL_KHR_fence_sync EGL_KHR_image EGL_KHR_image_base
  EGL_KHR_reusable_sync EGL_KHR_swap_buffers_with_damage EGL_KHR_wait_sync EGL_MESA_image_dma_buf_export
  EGL_MESA_query_driver EGL_WL_bind_wayland_display`);

/** Extensions that drivers offer and the registry lacks. None has commands. */
export const UNREGISTERED = words(`GL_EXT_compressed_ETC1_RGB8_sub_texture GL_EXT_frag_depth GL_NV_pack_subimage
  GL_OES_EGL_sync GL_OES_depth_texture_cube_map GL_OES_stencil8 EGL_MESA_configless_context`);

/** Extensions that are hidden for a reason other than having commands which the model lacks. */
const HIDDEN: Readonly<Record<string, string>> = {
  EGL_EXT_buffer_age: 'the contents of a back buffer would depend on the window system',
  EGL_KHR_partial_update: 'the contents of a back buffer would depend on the window system',
  EGL_EXT_protected_content: 'protected contents cannot be read',
  EGL_EXT_protected_surface: 'protected contents cannot be read',
  GL_EXT_protected_textures: 'protected contents cannot be read',
};

/** Commands of recorded extensions that exist only beside desktop OpenGL's one-dimensional textures or direct state access. */
const DESKTOP_ONLY = /^gl(TexStorage1D|TextureStorage|NamedBuffer|EGLImageTargetTextureStorage)/;

export const isVersion = (feature: string): boolean => feature.includes('_VERSION_');

/** Why the recorder hides an extension from programs, if it does. */
export function reasonHidden(tables: GlesTables, feature: string): string | undefined {
  const modelled = isVersion(feature) || RECORDED.has(feature) || !tables.features[feature].length;
  return HIDDEN[feature] ?? (modelled ? undefined : 'the model lacks its commands');
}

/** From each name that is not recorded, such as `glDrawArraysEXT`, to a recorded command that it is an alias of. */
export function recordedAliases(tables: GlesTables): [string, string][] {
  const recorded = recordedCommands(tables);
  const rootOf = (name: string): string => tables.aliases[name] ?? name;
  const byRoot = new Map(recorded.toReversed().map((name) => [rootOf(name), name]));
  return [...new Set(Object.entries(tables.aliases).flat())].flatMap((name): [string, string][] => {
    const command = byRoot.get(rootOf(name));
    return command && !recorded.includes(name) ? [[name, command]] : [];
  });
}

/** The names of all recorded commands, those of the core versions first. */
export function recordedCommands(tables: GlesTables): string[] {
  for (const name of [...RECORDED, ...Object.keys(HIDDEN)]) {
    if (!(name in tables.features)) throw new Error(`the overlay names ${name}, which the registry lacks`);
  }
  const features = Object.keys(tables.features).filter((feature) => !reasonHidden(tables, feature));
  const ordered = [...features.filter(isVersion), ...features];
  return [...new Set(ordered.flatMap((feature) => tables.features[feature]))].filter(
    (name) => !DESKTOP_ONLY.test(name),
  );
}
