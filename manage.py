#!/usr/bin/env python
from timetabling.site.__main__ import main

if __name__ == "__main__":
    main()
