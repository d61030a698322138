#pragma once

#define TAGSEEK_VERSION "0.2.0"
