"""The tiny day with names that are markup, formulas and script."""

from playwright.sync_api import expect

from tests.days import tiny_files

NAMES = {
    "NORTH": "<b>N</b>![x](http://127.0.0.1:9/x.png)",
    "XA1": "=1+1<img src=x onerror=alert(1)>",
    "XB3": "**b** :red[c] $x$ <a href=//x>y</a>",
    ",XA,": ",@SUM(1)<i>Air</i> &amp; [z](q),",
    "T1": "-T<u>1</u>",
}
STAND = "</script><s>1<img src=x>"


def hostile_files():
    files = tiny_files(staffing=("08:25:00,8", "08:40:00,20"))
    for old, new in (
        NAMES | {",01,": f",{STAND},", "\n01,": f"\n{STAND},", ",01\n": f",{STAND}\n"}
    ).items():
        files = {name: text.replace(old, new) for name, text in files.items()}
    return files


def check_text(page, *names):
    for name in names:
        expect(page.locator("body")).to_contain_text(name)
    assert page.locator("img[src*=x], a[href*='//x'], a[href=q], s, .katex").count() == 0


def check_story(page):
    """Of the first flight, on the first apron, at a minute when it is on its stand."""
    stories = page.get_by_label("Tell the story of").first
    stories.focus()
    stories.select_option(label=f"{NAMES['XA1']} from OSL")
    expect(page.locator(".tbp-aprons aside").first).to_contain_text(f"On stand {STAND} at 08:04")
    check_text(page, NAMES["NORTH"])
