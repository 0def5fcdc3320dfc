"""What the page of a record shows, gathered from the store for a template to write.

`work_page` and `class_page` have a page each. `marc_fields` and `instructions` are sections of both.
"""
