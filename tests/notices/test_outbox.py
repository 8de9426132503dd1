"""From the outbox to a real mail server."""

from datetime import timedelta

import pytest
from django.contrib.auth.models import Group
from django.db import transaction
from django.db.models.functions import Now
from django.urls import reverse
from django_q.models import OrmQ

from tests.factories import make_term
from tests.mail import mail_server  # noqa: F401
from tests.processes import processes, wait_until  # noqa: F401
from timetabling.actions.prune import prune
from timetabling.checks import check_project
from timetabling.models import Job, Notice
from timetabling.notices import sending
from timetabling.notices.outbox import Letter, queue_notices
from timetabling.notices.sending import send_due_notices

# ruff: noqa: F811

LIST = reverse("admin:timetabling_notice_changelist")


def letter(who, subject="News"):
    return Letter(f"{who}@example.edu", who.title(), subject, "Text\n")


def statuses():
    return list(Notice.objects.order_by("pk").values_list("status", flat=True))


def let_time_pass():
    Notice.objects.update(due_at=Now() - timedelta(seconds=1))


def test_nothing_is_queued_or_sent_while_notices_are_off(term, mail_server, settings):
    assert queue_notices(term, [letter("ada"), Letter("", "Bob", "News", "Text")]) == 1
    settings.TIMETABLING_NOTICES = False
    assert queue_notices(term, [letter("cy")]) == 0
    send_due_notices()
    assert (statuses(), mail_server.received) == (["waiting"], [])


def test_the_queue_hears_of_it_after_the_commit_and_never_after_a_rollback(term, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        with transaction.atomic():
            queue_notices(term, [letter("bob")])
            transaction.set_rollback(True)
        queue_notices(term, [letter("ada")])
        assert not OrmQ.objects.exists()
    assert [task.func() for task in OrmQ.objects.all()] == ["timetabling.tasks.send_notices"]
    assert Notice.objects.get().name == "Ada"


@pytest.mark.parametrize(
    "name",
    [
        "Eve\r\nBcc: spy@example.org",
        'Eve" <spy@example.org>, "x',
        "spy@example.org, Eve",
        "=?utf-8?q?Eve=0D=0ABcc:_spy@example.org?=",
        "دکتر\nرضایی",
        "é" * 200,
    ],
)
def test_a_name_adds_no_header_and_no_recipient(term, mail_server, name):
    queue_notices(term, [Letter("ada@example.edu", name, name, f"{name}\n.\nMore\n")])
    send_due_notices()
    (message,) = mail_server.to("ada@example.edu")
    assert len(mail_server.received) == 1 and "Bcc" not in message
    assert [address.addr_spec for address in message["To"].addresses] == ["ada@example.edu"]
    assert message["Subject"].strip().replace("= ?", "=?") == " ".join(name.split())
    assert message.get_content().splitlines()[-2:] == [".", "More"]


def test_a_server_that_is_down_loses_none_and_they_arrive_in_order(term, mail_server):
    mail_server.stop()
    queue_notices(term, [letter("ada", "Cancelled"), letter("bob")])
    Notice.objects.update(attempts=sending.MOST_DEFERRALS)  # however long it has lasted
    send_due_notices()
    assert statuses() == ["delayed", "delayed"]
    assert all("ConnectionRefusedError" in notice.error for notice in Notice.objects.all())
    mail_server.start()
    queue_notices(term, [letter("ada", "Back on"), letter("cy")])
    send_due_notices()
    assert statuses() == ["delayed", "delayed", "waiting", "sent"]
    let_time_pass()
    send_due_notices()
    assert statuses() == ["sent"] * 4
    assert [message["Subject"] for message in mail_server.to("ada@example.edu")] == ["Cancelled", "Back on"]


def test_a_refused_address_fails_alone_shows_in_the_admin_and_can_be_retried(term, mail_server, client_as):
    mail_server.refusals = {"ada@example.edu": "550 No such <user>", "bob@example.edu": "451 Try later"}
    queue_notices(term, map(letter, ["ada", "bob", "cy"]))
    send_due_notices()
    assert statuses() == ["failed", "delayed", "sent"]
    publisher = client_as("publisher")
    assert "550 No such &lt;user&gt;" in publisher.get(LIST, {"state": "failed"}).text
    assert publisher.get(LIST, {"state": "sent"}).context["cl"].result_list.get().name == "Cy"
    overview = publisher.get(reverse("admin:timetabling_term_home", args=[term.pk])).text
    assert "2 notices could not be sent" in overview

    mail_server.refusals = {}
    retry = {"action": "retry", "_selected_action": list(Notice.objects.values_list("pk", flat=True))}
    client_as("viewer").post(LIST, retry)
    assert statuses() == ["failed", "delayed", "sent"]
    assert "2 notices will be tried again" in publisher.post(LIST, retry, follow=True).text
    send_due_notices()
    assert (statuses(), len(mail_server.received)) == (["sent"] * 3, 3)


def test_an_address_that_is_put_off_for_days_is_given_up(term, mail_server):
    mail_server.refusals = {"ada@example.edu": "452 Mailbox full"}
    queue_notices(term, [letter("ada")])
    Notice.objects.update(attempts=sending.MOST_DEFERRALS - 1)
    send_due_notices()
    assert statuses() == ["failed"]


def test_what_another_worker_has_claimed_is_left_alone_until_it_counts_as_dead(term, mail_server):
    queue_notices(term, [letter("ada")])
    claimed = sending._claim_next()
    send_due_notices()
    assert mail_server.received == []
    let_time_pass()
    send_due_notices()
    assert mail_server.to("ada@example.edu")[0]["Message-ID"] == f"<{claimed.key}@timetable.example.edu>"


def test_two_workers_send_each_notice_once(processes, term, mail_server):
    processes.environment |= mail_server.environment()
    processes.cluster(), processes.cluster()
    people = [f"person{number}" for number in range(200)]
    with transaction.atomic():
        for start in range(0, 200, 50):  # several tasks, so that both get one
            queue_notices(term, map(letter, people[start : start + 50]))
    wait_until(lambda: set(statuses()) == {"sent"})
    assert sorted(to for (to,), _message in mail_server.received) == sorted(letter(who).address for who in people)
    assert set(Notice.objects.values_list("attempts", flat=True)) == {1}


def test_a_worker_finds_what_no_task_tells_it_of(processes, term, mail_server):
    Notice.objects.create(term=term, address="ada@example.edu", subject="Left over", body="Text")
    processes.environment |= mail_server.environment()
    processes.cluster()
    assert wait_until(lambda: mail_server.to("ada@example.edu"))[0]["From"] == "Timetables <timetables@example.edu>"


@pytest.mark.parametrize("address", ["", "timetable.example.edu", "https://example.edu/timetable/"])
def test_notices_need_the_sites_address(term, settings, address):
    assert check_project() == []
    settings.TIMETABLING_SITE_URL = address
    assert [message.id for message in check_project()] == ["timetabling.E006"]


def test_only_unsent_notices_are_given_up_and_only_sent_ones_are_pruned(term, mail_server, office):
    mail_server.refusals = {"ada@example.edu": "550 No", "bob@example.edu": "550 No"}
    queue_notices(term, map(letter, ["ada", "bob", "cy"]))
    send_due_notices()
    chosen = list(Notice.objects.exclude(name="Bob").values_list("pk", flat=True))
    office.post(LIST, {"action": "give_up", "_selected_action": chosen})
    prune(days=1)
    assert statuses() == ["failed", "sent"]
    Notice.objects.filter(status="sent").update(sent_at=Now() - timedelta(days=2))
    prune(days=1)
    assert statuses() == ["failed"]


def test_a_job_opens_the_outbox_only_for_the_whole_of_its_own_institution(term, client_as, user_as):
    queue_notices(term, [letter("ada")])
    queue_notices(make_term("law", "elsewhere"), [letter("bob")])
    own, foreign = (reverse("admin:timetabling_notice_change", args=[one.pk]) for one in Notice.objects.order_by("pk"))
    job = Job.objects.create(
        user=user_as("nobody"), group=Group.objects.get(name="Timetabling office"), institution=term.institution
    )
    client = client_as("nobody")
    listed = client.get(LIST).text
    assert "ada@" in listed and "bob@" not in listed
    assert "ada@" in client.get(own).text and "bob@" not in client.get(foreign, follow=True).text
    job.department = term.institution.departments.create(code="maths")
    job.save()
    assert [client.get(address).status_code for address in (LIST, own)] == [403, 403]
