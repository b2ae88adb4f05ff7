"""What a person does to bring a file to page 03."""


def listed(person):
    return person.page.locator(".cosviz-found .cosviz-label").all_text_contents()


def choose_file(person, path):
    with person.page.expect_file_chooser() as chooser:
        person.page.locator("[data-upload]").click()
    chooser.value.set_files(path)
    person.page.wait_for_function("() => !document.querySelector('[data-upload]').value")
    person.settle()
