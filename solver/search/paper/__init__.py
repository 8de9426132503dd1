"""The method of Shiri, Khorramizadeh and Ahmadi (2022). docs/method.md says where it departs from the paper."""
