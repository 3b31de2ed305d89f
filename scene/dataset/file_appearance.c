#include "scene/dataset/file_appearance.h"

pr_file_appearance *pr_appearance_of(pr_dataset *dataset)
{
    if (!dataset->appearance)
        dataset->appearance = pr_allocate_zeroed(1, sizeof *dataset->appearance);
    return dataset->appearance;
}

void pr_file_appearance_free(pr_file_appearance *appearance)
{
    if (!appearance)
        return;
    free(appearance->materials.items);
    free(appearance->corner_colors.items);
    free(appearance->wraps.items);
    pr_strings_free(&appearance->strings);
    free(appearance);
}

bool pr_color_corners(pr_dataset *dataset, size_t cell, const pr_color colors[3])
{
    pr_file_appearance *appearance = pr_appearance_of(dataset);
    if (!appearance || !PR_RESERVE(&appearance->corner_colors, 3 * cell + 3))
        return false;
    for (size_t i = appearance->corner_colors.count; i < 3 * cell + 3; i++)
        appearance->corner_colors.items[i] = i < 3 * cell ? PR_NO_CORNER_COLOR : colors[i - 3 * cell];
    appearance->corner_colors.count = 3 * cell + 3;
    return true;
}
