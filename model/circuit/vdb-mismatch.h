// SPDX-License-Identifier: GPL-2.0-only

#include "../proof/vdb-unproved.h"
