/* Static counts of the default draw's stages: the instructions that Mesa's RADV compiles them to
 * for an AMD navi21, which need not be there. They are no times.
 *
 * glslangValidator takes the OpenGL sources as they are, by its relaxed Vulkan rules. The driver's
 * own triangle culling is off, since it compiles the evaluation stage a second time. */
#include "runtime/draw/variant.h"
#include "tests/support/bench.h"
#include "tests/support/gl/drawing.h"

#include <dlfcn.h>
#include <stdio.h>
#define VK_NO_PROTOTYPES
#include <vulkan/vulkan.h>

extern const char tess_shader_patch_vert[], tess_shader_patch_tesc[], tess_shader_patch_tese[],
    tess_shader_patch_frag[], tess_shader_depth_frag[];

enum { STAGES = 4, MOST_BINDINGS = 32, MOST_IDS = 1 << 16 };
enum {
    OP_TYPE_IMAGE = 25,
    OP_TYPE_SAMPLED_IMAGE = 27,
    OP_TYPE_POINTER = 32,
    OP_VARIABLE = 59,
    OP_DECORATE = 71
};
enum { DECORATION_BINDING = 33, DIM_BUFFER = 5 };

static PFN_vkGetInstanceProcAddr find;
static VkInstance instance;
static VkDevice device;
#define CALL(name) ((PFN_##name)find(instance, #name))

static bool open_device(void) {
    setenv("RADV_FORCE_FAMILY", "navi21", 1);
    setenv("RADV_DEBUG", "nonggc", 1);
    void *library = dlopen("libvulkan.so.1", RTLD_NOW);
    if (!library) return false;
    *(void **)&find = dlsym(library, "vkGetInstanceProcAddr");
    VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                     .apiVersion = VK_API_VERSION_1_2};
    VkInstanceCreateInfo wanted = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                   .pApplicationInfo = &application};
    if (CALL(vkCreateInstance)(&wanted, NULL, &instance) != VK_SUCCESS) return false;
    VkPhysicalDevice all[16];
    uint32_t count = TESS_COUNT(all);
    if (CALL(vkEnumeratePhysicalDevices)(instance, &count, all) < 0) return false;
    for (uint32_t i = 0; i < count; i++) {
        VkPhysicalDeviceProperties properties;
        CALL(vkGetPhysicalDeviceProperties)(all[i], &properties);
        if (!strcasestr(properties.deviceName, "navi21")) continue;
        VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR statistics = {
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR, NULL,
            VK_TRUE};
        VkDeviceQueueCreateInfo queue = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                         .queueCount = 1, .pQueuePriorities = &(float){1}};
        VkDeviceCreateInfo info = {
            VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
            &statistics,
            .queueCreateInfoCount = 1,
            .pQueueCreateInfos = &queue,
            .enabledExtensionCount = 1,
            .ppEnabledExtensionNames = (const char *[]){"VK_KHR_pipeline_executable_properties"},
            .pEnabledFeatures = &(VkPhysicalDeviceFeatures){.tessellationShader = VK_TRUE}};
        return CALL(vkCreateDevice)(all[i], &info, NULL, &device) == VK_SUCCESS;
    }
    return false;
}

/* Marks the bindings that a SPIR-V module declares, with their types. */
static void find_bindings(VkDescriptorSetLayoutBinding *bindings, const uint32_t *code,
                          size_t words) {
    int *binding = TESS_ZEROED(test_pool(), int, MOST_IDS); /* plus 1 */
    VkDescriptorType *types = TESS_ZEROED(test_pool(), VkDescriptorType, MOST_IDS);
    require(code[3] <= MOST_IDS, "the module is too large");
    for (const uint32_t *at = code + 5; at < code + words; at += *at >> 16) {
        uint32_t operation = *at & 0xffff;
        if (operation == OP_DECORATE && at[2] == DECORATION_BINDING)
            binding[at[1]] = (int)at[3] + 1;
        if (operation == OP_TYPE_IMAGE)
            types[at[1]] = at[3] == DIM_BUFFER ? VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER
                                               : VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
        if (operation == OP_TYPE_SAMPLED_IMAGE) types[at[1]] = types[at[2]];
        if (operation == OP_TYPE_POINTER) types[at[1]] = types[at[3]];
        if (operation != OP_VARIABLE || !binding[at[2]]) continue;
        require(binding[at[2]] <= MOST_BINDINGS, "too many bindings");
        bindings[binding[at[2]] - 1].descriptorType =
            types[at[1]] ? types[at[1]] : VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
    }
}

static VkPipelineLayout compile(VkPipelineShaderStageCreateInfo stages[STAGES],
                                const char *const sources[STAGES], const char *defines) {
    static const char *const names[STAGES] = {"vert", "tesc", "tese", "frag"};
    static const VkShaderStageFlagBits bits[STAGES] = {
        VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
        VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, VK_SHADER_STAGE_FRAGMENT_BIT};
    const char *head = text_of("#version 450\n%s", defines);
    for (int i = 0; i < STAGES; i++)
        write_scratch_text(text_of("draw.%s", names[i]),
                           joined_text(head, strlen(head), strchr(sources[i], '\n')));
    run_ok("env", "-C", scratch_path(""), "glslangValidator", "-V", "-R", "--amb", "--aml", "-l",
           "draw.vert", "draw.tesc", "draw.tese", "draw.frag");
    VkDescriptorSetLayoutBinding bindings[MOST_BINDINGS];
    for (uint32_t i = 0; i < MOST_BINDINGS; i++)
        bindings[i] = (VkDescriptorSetLayoutBinding){i, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1,
                                                     VK_SHADER_STAGE_ALL, NULL};
    for (int i = 0; i < STAGES; i++) {
        tess_bytes code = read_file(scratch_path(text_of("%s.spv", names[i])));
        VkShaderModuleCreateInfo module = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                           .codeSize = code.size, .pCode = (const void *)code.data};
        find_bindings(bindings, module.pCode, code.size / sizeof(uint32_t));
        stages[i] = (VkPipelineShaderStageCreateInfo){
            VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = bits[i], .pName = "main"};
        CALL(vkCreateShaderModule)(device, &module, NULL, &stages[i].module);
    }
    VkDescriptorSetLayout set;
    VkPipelineLayout layout;
    VkDescriptorSetLayoutCreateInfo set_info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                .bindingCount = MOST_BINDINGS,
                                                .pBindings = bindings};
    CALL(vkCreateDescriptorSetLayout)(device, &set_info, NULL, &set);
    VkPipelineLayoutCreateInfo layout_info = {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                              .setLayoutCount = 1, .pSetLayouts = &set};
    CALL(vkCreatePipelineLayout)(device, &layout_info, NULL, &layout);
    return layout;
}

static VkPipeline pipeline_of(uint32_t flags, uint32_t features) {
    tess_variant variant = tess_variant_of(&(tess_stages){0}, &(tess_draw_desc){0}, false);
    variant.flags |= flags | TESS_VARIANT_HEIGHT_LAYERS | TESS_VARIANT_NO_GEOMETRY_STAGE;
    variant.features = features;
    bool depth = flags & TESS_VARIANT_DEPTH_ONLY;
    const char *const sources[] = {tess_shader_patch_vert, tess_shader_patch_tesc,
                                   tess_shader_patch_tese,
                                   depth ? tess_shader_depth_frag : tess_shader_patch_frag};
    VkPipelineShaderStageCreateInfo stages[STAGES];
    VkPipelineLayout layout = compile(stages, sources, tess_variant_defines(&variant).text);
    VkAttachmentDescription colour = {
        .format = VK_FORMAT_R8G8B8A8_SRGB, .samples = 1, .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
    VkSubpassDescription subpass = {.colorAttachmentCount = !depth,
                                    .pColorAttachments =
                                        &(VkAttachmentReference){0, VK_IMAGE_LAYOUT_GENERAL}};
    VkRenderPassCreateInfo pass_info = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                        .attachmentCount = 1, .pAttachments = &colour,
                                        .subpassCount = 1, .pSubpasses = &subpass};
    VkRenderPass pass;
    CALL(vkCreateRenderPass)(device, &pass_info, NULL, &pass);
    VkGraphicsPipelineCreateInfo info = {
        VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .flags = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR |
                 VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR,
        .stageCount = STAGES,
        .pStages = stages,
        .pVertexInputState =
            &(VkPipelineVertexInputStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO},
        .pInputAssemblyState =
            &(VkPipelineInputAssemblyStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST},
        .pTessellationState =
            &(VkPipelineTessellationStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO, .patchControlPoints = 1},
        .pViewportState =
            &(VkPipelineViewportStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1,
                .pViewports = &(VkViewport){0, 0, 1280, 800, 0, 1}, .scissorCount = 1,
                .pScissors = &(VkRect2D){.extent = {1280, 800}}},
        .pRasterizationState =
            &(VkPipelineRasterizationStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1},
        .pMultisampleState =
            &(VkPipelineMultisampleStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                .rasterizationSamples = 1},
        .pColorBlendState =
            &(VkPipelineColorBlendStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO, .attachmentCount = !depth,
                .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 15}},
        .layout = layout,
        .renderPass = pass};
    VkPipeline pipeline;
    require(CALL(vkCreateGraphicsPipelines)(device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline) ==
                VK_SUCCESS,
            "no pipeline");
    return pipeline;
}

/* The compiled program that holds `stage`. The hardware runs vertex and control as one. */
static VkPipelineExecutableInfoKHR program_of(VkPipeline pipeline, VkShaderStageFlags stage) {
    VkPipelineExecutablePropertiesKHR all[STAGES + 1];
    uint32_t count = TESS_COUNT(all), index = 0;
    for (uint32_t i = 0; i < count; i++)
        all[i] = (VkPipelineExecutablePropertiesKHR){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_PROPERTIES_KHR};
    CALL(vkGetPipelineExecutablePropertiesKHR)
    (device, &(VkPipelineInfoKHR){VK_STRUCTURE_TYPE_PIPELINE_INFO_KHR, NULL, pipeline}, &count,
     all);
    while (index < count && !(all[index].stages & stage)) index++;
    require(index < count, "the pipeline lacks a stage");
    return (VkPipelineExecutableInfoKHR){VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, NULL,
                                         pipeline, index};
}

static int statistic(VkPipelineExecutableInfoKHR program, const char *name) {
    VkPipelineExecutableStatisticKHR all[32];
    uint32_t count = TESS_COUNT(all);
    for (uint32_t i = 0; i < count; i++)
        all[i] = (VkPipelineExecutableStatisticKHR){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR};
    CALL(vkGetPipelineExecutableStatisticsKHR)(device, &program, &count, all);
    for (uint32_t i = 0; i < count; i++)
        if (strcmp(all[i].name, name) == 0) return (int)all[i].value.u64;
    require(false, "RADV does not count %s", name);
}

/* Image instructions, in the compiler's own listing. */
static int fetches(VkPipelineExecutableInfoKHR program) {
    enum { ROOM = 1 << 22 };
    VkPipelineExecutableInternalRepresentationKHR all[3];
    uint32_t count = TESS_COUNT(all);
    for (uint32_t i = 0; i < count; i++)
        all[i] = (VkPipelineExecutableInternalRepresentationKHR){
            VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INTERNAL_REPRESENTATION_KHR, .dataSize = ROOM,
            .pData = TESS_ZEROED(test_pool(), char, ROOM + 1)};
    CALL(vkGetPipelineExecutableInternalRepresentationsKHR)(device, &program, &count, all);
    int found = 0;
    require(count > 1 && strstr(all[1].name, "ACO"), "RADV gave no listing");
    for (const char *at = all[1].pData; (at = strstr(at + 1, " = image_"));) found++;
    return found;
}

static void report(const char *work, VkPipeline pipeline, VkShaderStageFlags stage, int target) {
    VkPipelineExecutableInfoKHR program = program_of(pipeline, stage);
    int count = statistic(program, "Instructions"), images = fetches(program);
    bench_row((bench_cells){text_of("static count, navi21: %s", work), NULL,
                            text_of("%d instructions, %d registers, %d map fetches", count,
                                    statistic(program, "VGPRs"), images),
                            NULL, target ? text_of("%d instructions", target) : NULL,
                            count <= target && images <= 4});
}

int main(int argc, char **argv) {
    bench_begin(argc, argv);
    if (!open_device()) return puts("no static counts: Mesa's RADV is not installed") < 0;
    const uint32_t plain = TESS_HAS_COLOR | TESS_HAS_HEIGHTS;
    VkPipeline colour = pipeline_of(0, plain | TESS_HAS_SLOPES);
    VkPipeline culled = pipeline_of(TESS_VARIANT_BACK_PATCHES | TESS_VARIANT_OCCLUSION,
                                    plain | TESS_HAS_OWN_NORMALS);
    report("vertex and control", colour, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, 1200);
    report("the same, culling hidden patches", culled, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
           1200);
    report("evaluation", colour, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, 450);
    report("evaluation, depth only", pipeline_of(TESS_VARIANT_DEPTH_ONLY, 0),
           VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, 350);
    report("fragment, colour and relief", colour, VK_SHADER_STAGE_FRAGMENT_BIT, 300);
    report("fragment, colour and own normals", culled, VK_SHADER_STAGE_FRAGMENT_BIT, 300);
    return 0;
}
