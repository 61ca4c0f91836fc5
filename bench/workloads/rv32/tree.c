/* Builds a binary search tree and walks it: pointers, and small recursive functions. */
#include "runtime.h"

enum { COUNT = 8000 };
struct node { word key; struct node *left, *right; };
static struct node pool[COUNT], *unused;

static struct node *insert(struct node *tree, word key) {
    if (!tree) {
        *unused = (struct node){key, 0, 0};
        return unused++;
    }
    if (key < tree->key) tree->left = insert(tree->left, key);
    else tree->right = insert(tree->right, key);
    return tree;
}

static word weigh(const struct node *tree, word depth) {
    return tree ? weigh(tree->left, depth + 1) + tree->key % 7 * depth + weigh(tree->right, depth + 1) : 0;
}

static word work(word round) {
    struct node *root = 0;
    unused = pool;
    for (int count = 0; count < COUNT; count++) root = insert(root, next_random());
    return weigh(root, round);
}
