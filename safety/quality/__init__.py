"""熱量、圧力及び燃焼性, month by month."""
