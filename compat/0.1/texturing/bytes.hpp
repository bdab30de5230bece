#pragma once

#include "core/io/bytes.hpp"
