#pragma once

#define TAGSEEK_VERSION "0.1.0"
