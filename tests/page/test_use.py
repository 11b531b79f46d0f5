"""The page by mouse, keyboard and finger, on paper, without colour, and with hostile names."""

import functools
import io
import itertools
import re
import shlex

import numpy as np
import pytest
from browsing import FROM_THE_SLIPWAY, ROOT, box, pixels_of
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}


def test_the_mouse_pans_and_zooms_about_the_pointer(play):
    player = play("plan", *FROM_THE_SLIPWAY)
    place, scale = player.hover(300, 200), player.pixels_per_metre()
    player.page.mouse.wheel(0, -500)
    expect(player.page.locator("#scale")).not_to_have_text("100 m")
    assert player.pixels_per_metre() > 3 * scale
    assert player.hover(300, 200) == pytest.approx(place, abs=1)
    player.page.mouse.down()
    player.hover(500, 450)
    player.page.mouse.up()
    assert player.hover(100, 100) != pytest.approx(place, abs=20)
    assert player.hover(500, 450) == pytest.approx(place, abs=1)


def test_the_keyboard_reaches_every_control_and_plays_the_mission(play):
    player = play("plan", *FROM_THE_SLIPWAY)
    page, fitted = player.page, player.pixels_per_metre()
    controls = page.locator(":is(#map, button, select, input):visible").all()
    for control in controls:
        page.keyboard.press("Tab")
        expect(control).to_be_focused()

    player.map.press("+")
    middle = player.position()
    assert player.pixels_per_metre() > 1.5 * fitted
    player.map.press("ArrowRight")
    player.map.press("ArrowUp")
    assert (player.position() > middle + 10).all()
    player.map.press("0")
    assert player.position() == pytest.approx(middle, abs=1)

    page.locator("#time").press("Home")
    assert player.text("#clock").startswith("0:00:00")
    page.locator("#time").press("ArrowRight")
    assert not player.text("#clock").startswith("0:00:00")
    player.seek(0.98)
    player.map.press("Space")
    expect(page.locator("#time")).to_have_value("1", timeout=60_000)
    expect(page.locator("#play")).to_have_text("Play")


def test_a_phone_needs_no_sideways_scrolling_and_two_fingers_zoom(play):
    player = play("compare", "--random=2", **PHONE)
    assert player.page.evaluate("document.documentElement.scrollWidth") <= 360
    for control in player.page.locator("button, select, fieldset label").all():
        assert control.bounding_box()["height"] >= 36
    scale, screen = player.pixels_per_metre(), player.page.context.new_cdp_session(player.page)
    for kind, spread in (("touchStart", 30), ("touchMove", 60), ("touchMove", 90)):
        fingers = [{"x": 170 + side * spread, "y": 350, "id": side + 1} for side in (-1, 1)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert player.pixels_per_metre() == pytest.approx(3 * scale, rel=0.05)


def test_on_paper_the_whole_mission_is_shown_at_its_end(play):
    player = play("plan", *FROM_THE_SLIPWAY)
    player.seek(0.1)
    player.page.get_by_role("button", name="Largest gap").click()
    on_screen = player.picture()

    sheets = PdfReader(io.BytesIO(player.page.pdf(format="A4"))).pages
    text = " ".join(sheet.extract_text() for sheet in sheets)
    assert len(sheets) <= 2 and "Play" not in text
    assert all(
        words in text for words in ("Largest gap", "least clearance", "coverage-planner plan")
    )
    layers = [own.image.convert("RGBA") for own in sheets[0].images if own.image.width > 1000]
    printed = functools.reduce(Image.alpha_composite, layers)
    colours = np.array(printed.convert("RGB")).astype(int)
    is_seen = (colours[..., 2] > 230) & (colours[..., 0] < 220)
    assert 0.45 < is_seen.mean() < 0.8 and (colours.min(axis=2) > 250).mean() < 0.01
    assert (np.abs(player.picture() - on_screen).max(axis=2) > 40).mean() < 1e-3


def lightness_and_hue(colours):
    """CIE L*a*b* of sRGB."""
    linear = np.where(colours > 10, ((colours / 255 + 0.055) / 1.055) ** 2.4, colours / 3294.6)
    to_xyz = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0178, 0.1095, 0.8728]]
    xyz = linear @ np.transpose(to_xyz)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116).T
    return np.column_stack([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", ["none", "protanopia", "deuteranopia", "tritanopia"])
def test_colours_stay_apart_for_colour_blind_eyes(browser, vision):
    routes = (ROOT / "src/formats/picture/palette.rs").read_text()
    palette = (ROOT / "src/formats/page/player/palette.js").read_text()
    named = dict(re.findall(r'(\w+): "(#\w+)"', palette))
    opacity = round(255 * float(re.search(r"SWATH_OPACITY = (\S+);", palette)[1]))
    fills = [named[name] for name in ("paper", "blocked", "gap")]
    fills += [f"{named[name]}{opacity:02x}" for name in ("swath", "seenBefore")]
    lines = ["#" + "".join(own) for own in re.findall(r"\[0x(..), 0x(..), 0x(..)\]", routes)]
    assert len(lines) == 10
    page = browser.new_page()
    page.context.new_cdp_session(page).send(
        "Emulation.setEmulatedVisionDeficiency", {"type": vision}
    )
    for group in (fills, [*lines, named["gap"]]):
        stripes = "".join(f'<div style="height:10px;background:{own}"></div>' for own in group)
        page.set_content(f'<body style="margin:0">{stripes}')
        seen = lightness_and_hue(pixels_of(page.screenshot())[5 : 10 * len(group) : 10, 5])
        for one, other in itertools.combinations(range(len(group)), 2):
            assert np.linalg.norm(seen[one] - seen[other]) > 15, (group[one], group[other])
    page.close()


@pytest.mark.parametrize("has_script", [True, False])
def test_names_and_warnings_stay_text(play, tmp_path, has_script):
    markup = "<!--<script><img src=x onerror=alert(1)>{{script}}&amp;'\" å"
    folder = tmp_path / "<" / "script><" / "noscript><"
    folder.mkdir(parents=True)
    field = box(folder / f"title>{markup}.wkt", 0, 0, 100, 60)
    mission = folder / f"pre>{markup}.waypoints"
    (folder / f"{mission.stem}_part7.waypoints").write_text("")
    command = ["plan", field, "--radius=10", "--crs=local", "--origin=15,60", "-o", mission]
    player = play(*command, name=f"{markup}.html", java_script_enabled=has_script)

    assert player.page.title() == player.text("h1") == markup
    assert player.page.locator("img").count() == 0
    if has_script:
        assert f"{mission.name}: " in player.text("#warnings")
        without_folders = [getattr(word, "name", word) for word in command]
        assert shlex.split(player.text("#command"))[1:-2] == without_folders
    else:
        summary = player.text("noscript pre")
        assert f"{mission.name}: " in summary and "least clearance" in summary
