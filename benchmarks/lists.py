"""Times the API's PUT of all of a term's courses as one list: python -m benchmarks.lists TERM

It writes as a temporary user, and rolls everything back.
"""

import argparse
import os
import time

import django


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.site.settings")
    django.setup()
    from django.contrib.auth import get_user_model
    from django.db import transaction
    from django.urls import reverse
    from rest_framework.test import APIClient

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("term")
    address = reverse("timetabling:api-courses", args=[parser.parse_args().term])
    client = APIClient(SERVER_NAME="localhost")
    with transaction.atomic():
        client.force_authenticate(get_user_model().objects.create_superuser("benchmark of lists"))
        courses, page = [], f"{address}?page_size=1000"
        while page:
            answer = client.get(page).json()
            if "results" not in answer:
                raise SystemExit(answer["detail"])
            courses += answer["results"]
            page = answer["next"]
        neighbours = zip(courses, courses[1:] + courses[:1], strict=True)
        cases = {
            "as stored": courses,
            "all changed": [course | {"name": "Other", "teachers": other["teachers"]} for course, other in neighbours],
            "all new": [course | {"code": f"new-{course['code']}"} for course in courses],
        }
        for name, rows in cases.items():
            began = time.perf_counter()
            status = client.put(address, rows, format="json").status_code
            print(f"{len(rows)} courses, {name}: {time.perf_counter() - began:.2f} s (status {status})")
        transaction.set_rollback(True)


if __name__ == "__main__":
    main()
