import gzip

from driving import alerts, checked, open_page, scenario_of, upload

from dmpviz.ui.server.upload_room import VARIABLE


def test_a_small_archive_counts_by_what_it_holds(monkeypatch):
    monkeypatch.setenv(VARIABLE, "30")
    edges = "".join(f"a{n},a{n + 1}\n" for n in range(50_000))
    app = checked(open_page(runs=0, lam=0.4).selectbox("network").select("upload").run())
    app = upload(app, "network upload", "long.csv.gz", gzip.compress(edges.encode()))
    assert "no room for long.csv.gz. It needs about 40" in alerts(app)
    assert (scenario_of(app).network, scenario_of(app).rates["lam"]) == ("karate", 0.4)
