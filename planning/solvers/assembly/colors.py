"""Colour names and their values for drawings. The codes and values are LDraw's."""

import re

DEFAULT = "grey"

_LDRAW = {
    0: ("black", "#1b2a34"),
    1: ("blue", "#1e5aa8"),
    2: ("green", "#00852b"),
    3: ("dark-turquoise", "#069d9f"),
    4: ("red", "#b40000"),
    5: ("dark-pink", "#d3359d"),
    6: ("brown", "#543324"),
    7: ("light-grey", "#8a928d"),
    8: ("dark-grey", "#545955"),
    9: ("light-blue", "#97cbd9"),
    10: ("bright-green", "#58ab41"),
    11: ("light-turquoise", "#00aaa4"),
    12: ("salmon", "#f06d61"),
    13: ("pink", "#f6a9bb"),
    14: ("yellow", "#fac80a"),
    15: ("white", "#f4f4f4"),
    17: ("light-green", "#add9a8"),
    18: ("light-yellow", "#ffd67f"),
    19: ("tan", "#d7ba8c"),
    20: ("light-violet", "#afbed6"),
    22: ("purple", "#671f81"),
    23: ("dark-blue-violet", "#0e3e9a"),
    25: ("orange", "#d67923"),
    26: ("magenta", "#901f76"),
    27: ("lime", "#a5ca18"),
    28: ("dark-tan", "#897d62"),
    29: ("bright-pink", "#ff9ecd"),
    30: ("medium-lavender", "#a06eb9"),
    31: ("lavender", "#cda4de"),
    33: ("trans-dark-blue", "#0020a0"),
    34: ("trans-green", "#237841"),
    35: ("trans-bright-green", "#56e646"),
    36: ("trans-red", "#c91a09"),
    37: ("trans-dark-pink", "#df6695"),
    38: ("trans-neon-orange", "#ff800d"),
    39: ("trans-very-light-blue", "#c1dff0"),
    40: ("trans-black", "#635f52"),
    41: ("trans-medium-blue", "#559ab7"),
    42: ("trans-neon-green", "#c0ff00"),
    43: ("trans-light-blue", "#aee9ef"),
    44: ("trans-bright-reddish-lilac", "#96709f"),
    45: ("trans-pink", "#fc97ac"),
    46: ("trans-yellow", "#f5cd2f"),
    47: ("trans-clear", "#fcfcfc"),
    52: ("trans-purple", "#a5a5cb"),
    54: ("trans-neon-yellow", "#dab000"),
    57: ("trans-orange", "#f08f1c"),
    68: ("very-light-orange", "#fdc383"),
    69: ("bright-reddish-lilac", "#8a12a8"),
    70: ("reddish-brown", "#5f3109"),
    71: ("light-bluish-grey", "#969696"),
    72: ("dark-bluish-grey", "#646464"),
    73: ("medium-blue", "#7396c8"),
    74: ("medium-green", "#7fc475"),
    77: ("light-pink", "#fecccf"),
    78: ("light-nougat", "#ffc995"),
    80: ("metallic-silver", "#767676"),
    82: ("metallic-gold", "#dbac34"),
    84: ("medium-nougat", "#aa7d55"),
    85: ("medium-lilac", "#441a91"),
    86: ("light-brown", "#7b5d41"),
    89: ("blue-violet", "#1c58a7"),
    92: ("nougat", "#bb805a"),
    100: ("light-salmon", "#f9b7a5"),
    110: ("violet", "#26469a"),
    112: ("medium-violet", "#4861ac"),
    115: ("medium-lime", "#b7d425"),
    118: ("aqua", "#9cd6cc"),
    120: ("light-lime", "#deea92"),
    125: ("light-orange", "#f9a777"),
    135: ("pearl-light-grey", "#a0a0a0"),
    148: ("pearl-dark-grey", "#484d48"),
    151: ("very-light-bluish-grey", "#c8c8c8"),
    179: ("flat-silver", "#898788"),
    191: ("bright-light-orange", "#fcac00"),
    212: ("bright-light-blue", "#9dc3f7"),
    216: ("rust", "#872b17"),
    226: ("bright-light-yellow", "#ffec6c"),
    232: ("sky-blue", "#77c9d8"),
    272: ("dark-blue", "#19325a"),
    288: ("dark-green", "#00451a"),
    297: ("pearl-gold", "#aa7f2e"),
    308: ("dark-brown", "#352100"),
    313: ("maersk-blue", "#abd9ff"),
    320: ("dark-red", "#720012"),
    321: ("dark-azure", "#469bc3"),
    322: ("medium-azure", "#68c3e2"),
    323: ("light-aqua", "#d3f2ea"),
    326: ("yellowish-green", "#e2f99a"),
    330: ("olive-green", "#77774e"),
    334: ("chrome-gold", "#dfc176"),
    335: ("sand-red", "#88605e"),
    351: ("medium-dark-pink", "#f785b1"),
    353: ("coral", "#ff6d77"),
    366: ("earth-orange", "#d86d2c"),
    373: ("sand-purple", "#75657d"),
    378: ("sand-green", "#708e7c"),
    379: ("sand-blue", "#70819a"),
    383: ("chrome-silver", "#cecece"),
    450: ("fabuland-brown", "#d27744"),
    462: ("medium-orange", "#f58624"),
    484: ("dark-orange", "#91501c"),
    503: ("very-light-grey", "#bcb4a5"),
}
_VALUES = dict(_LDRAW.values()) | {DEFAULT: "#969696"}
_DIRECT = range(0x2000000, 0x3000000)


def ldraw_name(code: int) -> str:
    if code in _LDRAW:
        return _LDRAW[code][0]
    return f"#{code & 0xFFFFFF:06x}" if code in _DIRECT else f"ldraw-{code}"


def rgb(color: str) -> str:
    """`#rrggbb` for any text at all, so the result is safe in markup. Grey when unknown."""
    name = re.sub(r"[\s_]+", "-", color.strip().lower()).replace("gray", "grey")
    if re.fullmatch(r"#[0-9a-f]{6}", name):
        return name
    if re.fullmatch(r"#[0-9a-f]{3}", name):
        return "#" + "".join(2 * digit for digit in name[1:])
    return _VALUES.get(name, _VALUES[DEFAULT])
